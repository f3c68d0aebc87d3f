"""Loading a model, and running its stages on sentences, streams and tables.

Read `runner.py` first: its `Pipeline` runs the stages that `stages.py` lists, and `loading.py`
makes one. `streaming.py`, `rows.py`, `running_text.py` and `counting.py` feed it the commands'
input in batches, which `workers/` can share among processes. `corrections.py` and `edits.py` find
what a user has corrected in a file of output.
"""
