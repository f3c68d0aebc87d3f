"""Scripts that rebuild the models and the tables in the docs. They are not installed.

Read `train.py` first: it runs the recipes in `recipes/`, which build the shipped models and the
dictionary. `corpora.py` and the other modules beside it read the data. `benchmarks/` measures the
models, `papers/` repeats published experiments, and `docs/` writes the generated parts of the
manual.
"""
