"""Finds the wrong homophones that pinyin typing leaves in a text."""
