"""`imesys eval`, a module for each part of the model."""
