"""Each paper's experiments, which write the tables of docs/papers.md.

Read `joint_tagging.py` first, for the paper that the project is built on. `levantine_hmm.py` runs
the experiment that the other `levantine_*.py` modules set up.
"""
