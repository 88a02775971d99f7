"""Names, dates and amounts, and the values that they stand for."""

from imesys._old_paths import forwarding

__getattr__ = forwarding(__name__, "Entity")
