"""More training sentences, made from those of a corpus.

Read `rewording.py` first. It changes the words of labelled sentences with the help of
`generator.py`, and `particles.py` adds particles to the result. `fragments.py` cuts sentences
short, `renaming.py` swaps in ambiguous names, and `splicing.py` makes unlabelled sentences for a
teacher.
"""
