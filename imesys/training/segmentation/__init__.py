"""Training of the segmenter, the tagger and the entity model."""
