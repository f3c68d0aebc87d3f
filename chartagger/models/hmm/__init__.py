"""Hidden Markov models over segments, after Monirabbassi (2008).

Read `model.py` first. It takes a word's possible cuts from `segmenter.py` and the probabilities
from `emissions.py` and `transitions.py`, and `trellis.py` finds the best path through them.
`letter_model.py` is one of the ways to score an unknown segment.
"""
