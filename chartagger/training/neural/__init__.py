"""Training the network and its heads, with PyTorch.

Read `train_neural.py` first. It runs the loop of `trainer.py` on the loss of `loss.py`, with inputs
from `batches.py`. Each `torch_*.py` module has a twin in `models/` that does the same in NumPy.
"""
