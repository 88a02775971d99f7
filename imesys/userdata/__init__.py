"""What belongs to the user, on disk: learned words, own words and dictionaries."""
