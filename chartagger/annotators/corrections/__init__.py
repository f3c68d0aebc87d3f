"""A user's corrections: what they hold, which tokens they apply to, and how they are applied.

Read `correction.py` first, for the types. `matching.py` finds a token's correction, with
`proclitics.py` for a word after و or ب. `applying.py` then changes the token, and `preferring.py`
steers the choice of its candidate. `pipeline/corrections.py` reads them from the user's file.
"""
