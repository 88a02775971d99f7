"""Parts of speech, and the standards that decide what one word is."""
