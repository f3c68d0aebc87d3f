"""Views of vowelled sentences, for reading aloud and for writing in Latin letters.

For Latin letters read `transliteration.py` first. It turns each word into its sounds with
`sounds.py`, and spells those with `romanization.py` or `ipa.py`. For numbers in words read
`numbers.py` first, which builds on `number_phrases.py`, `quantities.py` and `numerals.py`.
`pauses.py` and `unsure_vowels.py` leave vowels off before a stop and where the model is unsure.
"""
