"""`Tagger` and the public functions that take or give one, or that consult the dictionary.

Read `tagger.py` first: it has `load` and `Tagger`. Each function checks its arguments, and leaves
the work to an inner layer. Their docstrings are the source of `docs/api.md`.
"""
