"""Builds the tables of the candidates that are not words: a file for each table."""
