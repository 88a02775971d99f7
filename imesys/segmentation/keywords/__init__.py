"""Finding the keywords of a text."""
