"""A back-off model as arrays, and what reshapes one."""

from imesys._old_paths import forwarding

__getattr__ = forwarding(__name__, "BackoffModel", "Level")
