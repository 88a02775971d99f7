"""A back-off model as arrays, and what reshapes one."""
