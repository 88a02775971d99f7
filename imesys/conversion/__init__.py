"""Pinyin to text. It knows no key presses and no database."""
