"""The Egyptian, Levantine, Gulf and Maghrebi dialects: their stems, affixes and priors.

Read `stems.py` first. It merges the words that `sources.py` reads, and `verbs.py` gives each verb
its stems. `affixes.py` builds the affixes from the tables in this folder, and `priors.py` estimates
how likely each stem and affix is.
"""
