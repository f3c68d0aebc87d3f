"""The BiLSTM-CRF. `torch_network` and `fitting` need PyTorch; tagging needs only NumPy."""
