"""From bytes to sentences of tokens, and between the spellings of a word."""
