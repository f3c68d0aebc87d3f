"""The dictionary: what a word can be, without its sentence.

Read `index.py` and then `dictionary.py`, which are the two depths of the lookup. `fit.py` checks
the candidates against a tagger's cuts and tags, `vowelled_spelling.py` spells them with their
vowels, and `segments.py` turns a chosen one into lemmas and features. `guessing.py` is for words
that the dictionary lacks, and `additions.py` adds a user's entries.

A morph is a prefix, a stem or a suffix, and an affix includes any clitics on its side. A paradigm
is a class of stems that take the same affixes.
"""
