from typing import Any

MAX_LABELS: int
WEIGHT_SCALE: int

class Classifier:
    label_count: int
    def __init__(self, weights: Any, label_count: int) -> None: ...
    def scores(self, features: Any) -> list[float]: ...
