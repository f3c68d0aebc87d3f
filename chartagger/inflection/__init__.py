"""Conjugation and declension: the dictionary's tables, read from a lexeme to its forms.

Read `lexemes.py` first, which finds the lexemes of a word. `paradigms.py` spells their forms, and
`selection.py` keeps those that were asked for. `grids.py` lays them out for `writers.py` and
`page.py`.
"""
