"""Bringing corpora and the dictionary's readings to the cuts and tags of `msa`.

Read `treebank.py` first: it counts how a treebank tags each word, which the other modules consult.
`names.py` turns PADT's tag X into names. `pud.py`, `tweets.py` and `verses.py` each convert one
corpus. The rest mend particular kinds of word, or read lists of them.
"""
