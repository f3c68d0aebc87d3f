"""The rule tagger and the rule and HMM hybrid of Hadni and others (2013).

Read `model.py` first, which has both kinds. `rulebook.py` parses and applies a rule file, and
`arabic.rules` is the default one.
"""
