"""Characters to pinyin."""
