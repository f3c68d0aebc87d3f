"""How each shipped model and the dictionary are built.

Read `padt.py` first, which is the shortest recipe that has every stage, and then `steps.py`, which
runs and caches the steps of all of them. `msa.py` and `open.py` share most of their work in
`mixture.py`. `dialect.py`, `quran/` and `dictionary/` are the other recipes. `teachers/` labels raw
text, `augmentation/` makes new sentences, and `conventions/` brings corpora to one scheme.
"""
