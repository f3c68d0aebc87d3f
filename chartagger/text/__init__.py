"""From bytes to sentences of tokens, and between the spellings of a word.

Read `tokens.py` and `normalize.py` first: they find the tokens of a text, and give each the
spelling that models see. `sentences.py` and `blocks.py` group the tokens. `decoding.py` reads a
file in any encoding, with the help of `legacy.py` and `garbling.py`, and `webpage.py` reads HTML.
`cutting.py` and `forms.py` go between the segments of a token and their forms, and
`token_alignment.py` aligns two versions of a text.
"""
