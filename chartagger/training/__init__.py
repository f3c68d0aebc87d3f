"""Making models from corpora. Tagging imports nothing from here.

Read `workflow.py` first. It turns a corpus into `examples.py`, and hands them to the function that
`methods.py` lists for the kind of model: one of the `train_*.py` modules, or the `neural` package.
`agreement.py`, `partial_labels.py` and `choice_*.py` teach the choice among dictionary candidates.
"""
