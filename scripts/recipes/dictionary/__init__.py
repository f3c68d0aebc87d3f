"""The recipe that compiles the dictionary from Camel Morph's sheets and the project's word lists.

Read `recipe.py` first. `stems.py` collects and corrects the entries, `affixes.py` works out which
affixes each one takes, `compiling.py` packs both into tables, and `priors.py` estimates how likely
each is. `sheets.py` explains the conditions that join stems to affixes. Arabic is held in
Buckwalter throughout, and `dialects/` adds the dialects.
"""
