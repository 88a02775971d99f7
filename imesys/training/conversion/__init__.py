"""Builds the input method's parts: lexicon, spellings, word and character n-grams."""
