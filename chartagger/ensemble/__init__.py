"""Aligning and combining taggers that disagree about segments and tag sets.

Read `word_alignment.py` first: it lines up the words of several systems. `alignment.py` then lines
up their segments, for `align`. `combination.py` is `combine`, whose `combiner.py` decides each
token by `voting.py`, `retagging.py` or `forest.py`. `parsers.py` combines dependency trees.
"""
