"""Accuracy and speed, as the docs report them.

Each module is run as `python -m scripts.benchmarks.NAME`, and rewrites its tables in the docs.
Read `entities.py` first as a short example. The tests use the same measures on dev splits.
"""
