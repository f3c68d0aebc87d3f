"""The BiLSTM-CRF in NumPy. `training/neural` has the same network in PyTorch.

Read `packing.py` first, since most arrays here are in one of its two layouts, and then `model.py`
and `network.py`. The network scores each character's labels, and `crf.py` decodes them. Two more
heads read the same encoder: `chooser.py`, with `chain.py`, picks a dictionary candidate, and
`entity_head.py`, with `spans.py`, finds named entities. `vocabularies.py` gathers the inputs.

In a shape, `tokens` counts the running words of a batch and `words` counts the distinct ones.
Sequences are never padded, so their lengths take the place of a mask.
"""
