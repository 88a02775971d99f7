"""Names, dates and amounts, and the values that they stand for."""
