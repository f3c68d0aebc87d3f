"""The maximum-entropy character tagger of AlGahtani and McNaught (2015).

Read `model.py` first, which has the beam search. `feature_templates.py` lists the features of a
character, and `label_space.py` numbers the labels and says which may follow which.
"""
