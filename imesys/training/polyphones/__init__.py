"""Training the model that turns characters into pinyin."""
