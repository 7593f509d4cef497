"""A method as a function: data and a seed in, an order out."""

import numpy as np


def by_kurtosis(X, seed, power=4):
    """Sums look more Gaussian than their terms, so put the least Gaussian columns first."""
    gaussian = np.random.default_rng(seed).normal(size=100_000)
    distance = np.abs(np.mean(X**power, axis=0) - np.mean(gaussian**power))
    return np.argsort(-distance)
