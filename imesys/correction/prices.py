"""What each piece of evidence counts, in log odds. `python -m benchmarks.checking_fit` fits it."""

from imesys.correction.evidence import Evidence

BASE = 9.79
PRICES = Evidence(
    word_gain=0.32,
    character_gain=0.46,
    capped_gain=0.21,
    written_fit=0.56,
    written_bond=-0.52,
    suggested_frequency=-0.68,
    fluency=1.32,
    plainness=4.05,
    second_character=0.14,
    fuzzy_sounds=-0.41,
    near_sounds=-2.06,
    other_tones=-0.3,
    usual_mix_up=0.94,
    makes_word=1.78,
    made_length=0.59,
    made_rarity=-0.28,
    breaks_word=1.29,
    broken_length=-0.71,
    repeated=-0.59,
    quoted=-1.05,
    particle_fits=0.58,
    shortfall=-0.41,
)
