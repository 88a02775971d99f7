"""`imesys train`, a module for each part of the model."""
