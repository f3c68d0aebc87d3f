"""Larger models that label text for a shipped one to learn from.

Read `distillation.py` first, which samples raw text and labels it, and then `large.py`, the teacher
of tags. It reads the states of `xlmr.py`, as does the teacher in `entity_teacher.py`.
`dictionary.py` weighs a teacher's readings by the dictionary, and `soft_labels.py` lets a student
learn a teacher's probabilities.
"""
