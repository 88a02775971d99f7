"""Rules that read dates, times, money and percentages, and the values that they stand for."""
