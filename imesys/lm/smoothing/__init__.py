"""From counts to probabilities, by each method."""
