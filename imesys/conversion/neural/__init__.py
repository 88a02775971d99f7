"""A language model from Hugging Face as a rescorer. Nothing imports this unless it is asked for."""
