"""Other input methods' dictionaries: Rime, libime, Sogou .scel and plain word lists."""
