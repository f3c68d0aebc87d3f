"""Logistic regression on a few inputs, for calibrating a confidence."""

from __future__ import annotations

import numpy as np

from chartagger.arrays import Floats, Mask

_STEPS = 30


def logistic_regression(inputs: Floats, right: Mask) -> Floats:
    """[width] weights that predict `right`: [cases] from `inputs`: [cases, width].

    They are found by Newton's method, with a slight L2 penalty.
    """
    weights = np.zeros(inputs.shape[1])
    for _ in range(_STEPS):
        predicted = 1 / (1 + np.exp(-inputs @ weights))
        curvature = (inputs.T * (predicted * (1 - predicted))) @ inputs + np.eye(len(weights))
        weights -= np.linalg.solve(curvature, inputs.T @ (predicted - right) + weights)
    return weights.astype(np.float32)
