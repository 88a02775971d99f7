"""Candidates that are not words. Each source has a file, and a setting of the same name."""

#: When two sources want the same place on a page, the earlier one here gets it.
SOURCE_NAMES = ("numerals", "components", "dates", "symbols", "english")
