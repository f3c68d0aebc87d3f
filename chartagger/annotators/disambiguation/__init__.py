"""Choosing one dictionary candidate for each token, and reading the token's fields off it.

Read `shortlist.py` first, for the candidates that fit a tagged token, and then `choice.py`, which
picks one in context. `disambiguator.py` gives it the encoder's states. From the pick,
`chosen_fields.py` takes lemmas and features, `diacritizer.py` vowels, and `vowel_confidence.py`
their probability. `corpus_morphology.py` adds what a model learned from its corpus.
"""
