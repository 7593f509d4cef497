"""A simulator as a function: a generator and its settings in, the data and their graph out."""

import numpy as np


def chain(rng, d, n, steepness):
    X = rng.uniform(-1, 1, (n, d))
    for j in range(1, d):
        X[:, j] += 2 * np.tanh(steepness * X[:, j - 1])
    return X, np.eye(d, k=1)
