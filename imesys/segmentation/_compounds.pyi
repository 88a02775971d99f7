from imesys.segmentation.cutting._boundaries import Patterns
from imesys.segmentation.cutting._text import Alphabet

def dictionary_runs(
    alphabet: Alphabet, patterns: Patterns, words: list[str]
) -> list[tuple[int, int]]: ...
