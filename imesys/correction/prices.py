"""What each piece of evidence counts, in log odds. `python -m benchmarks.checking_fit` fits it."""

from imesys.correction.evidence import Evidence

BASE = 11.07
PRICES = Evidence(
    word_gain=0.32,
    character_gain=0.49,
    capped_gain=0.17,
    written_fit=0.53,
    written_bond=-0.53,
    suggested_frequency=-0.61,
    fluency=1.71,
    plainness=4.23,
    second_character=0.09,
    fuzzy_sounds=-0.57,
    near_sounds=-2.2,
    other_tones=-0.29,
    usual_mix_up=0.83,
    makes_word=1.74,
    made_length=0.61,
    made_rarity=-0.27,
    breaks_word=1.5,
    broken_length=-0.75,
    repeated=-0.4,
    quoted=-1.17,
    particle_fits=0.61,
    shortfall=-0.42,
)
