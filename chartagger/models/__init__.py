"""Inference: one module or package for each kind of model, and what a model file holds.

Read `base.py` first: it has the `Model` interface that every kind implements. `bundle.py` stores a
model with the rest of its file, and `kinds.py` finds the class for a stored kind. The shipped
models are of the kind in `neural/`. The code that fits each kind is in `training/`.
"""
