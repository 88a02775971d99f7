"""What each piece of evidence counts, in log odds. `python -m benchmarks.checking_fit` fits it."""

from imesys.correction.evidence import Evidence

BASE = 10.74
PRICES = Evidence(
    word_gain=0.31,
    character_gain=0.5,
    capped_gain=0.18,
    written_fit=0.54,
    written_bond=-0.52,
    suggested_frequency=-0.65,
    fluency=1.63,
    plainness=4.21,
    second_character=0.11,
    fuzzy_sounds=-0.51,
    near_sounds=-2.16,
    other_tones=-0.25,
    usual_mix_up=0.87,
    makes_word=1.76,
    made_length=0.6,
    made_rarity=-0.28,
    breaks_word=1.44,
    broken_length=-0.71,
    repeated=-0.44,
    quoted=-0.95,
    particle_fits=0.47,
    shortfall=-0.41,
)
