"""The dictionary: what a word can be, without its sentence.

Read `index.py` and then `dictionary.py`, which are the two depths of the one lookup. `fit.py` holds
its candidates to a tagger's cuts and tags, `vowelled_spelling.py` spells them, and `segments.py`
turns a chosen one into lemmas and features. `guessing.py` is for words that the dictionary lacks.
"""
