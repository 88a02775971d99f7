"""The errors that imesys raises on purpose. Each message is one line that names the cure."""

from imesys._exports import public_in


@public_in("imesys")
class ImesysError(Exception):
    """The base of every error that a user can cause and mend."""


@public_in("imesys")
class InputError(ImesysError, ValueError):
    """A file, option or text that cannot be used as it is."""


@public_in("imesys")
class ModelError(ImesysError):
    """A model file that is missing, damaged or written by a newer release."""


@public_in("imesys.lm")
class ModelWarning(UserWarning):
    """A model was made, but not quite the one that was asked for."""
