"""The recipe for `quran`.

Read `recipe.py` first. `conventions.py` handles the three ways in which the corpus tags some
particles, and `grammar.py` adds an auxiliary task. `classical.py`, `uthmani.py` and `roots.py` make
more training text: clauses like the Quran's, their Uthmani spelling, and words with swapped roots.
"""
