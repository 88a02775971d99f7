"""`imesys run`: the input method in front of another program."""
