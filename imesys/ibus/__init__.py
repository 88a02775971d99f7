"""The input method on a Linux desktop: an engine for IBus, and its installation."""
