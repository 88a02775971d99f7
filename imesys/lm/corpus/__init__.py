"""Text as word ids."""

from imesys._old_paths import forwarding

__getattr__ = forwarding(__name__, "Corpus")
