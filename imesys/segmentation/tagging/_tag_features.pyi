from array import array
from typing import Any

from imesys.segmentation.cutting._classes import Classes

FEATURES: int
OWN_FEATURES: int

class TagFeatures:
    def __init__(self, classes: Classes, profiles: Any) -> None: ...
    def of_words(self, symbols: Any, bounds: Any) -> array[int]: ...
