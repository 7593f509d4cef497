"""Methods as functions: data and a seed in, an order or a graph out."""

import numpy as np


def by_kurtosis(X, seed, power=4):
    """Sums look more Gaussian than their terms, so put the least Gaussian columns first."""
    gaussian = np.random.default_rng(seed).normal(size=100_000)
    distance = np.abs(np.mean(X**power, axis=0) - np.mean(gaussian**power))
    return np.argsort(-distance)


def by_partial_correlation(X, seed, threshold=0.2):
    """A graph instead of an order. With 1 both ways, each of its edges is undirected."""
    precision = np.linalg.inv(np.corrcoef(X.T))
    scale = np.sqrt(precision.diagonal())
    return (np.abs(precision / scale / scale[:, None]) > threshold) & ~np.eye(
        len(scale), dtype=bool
    )
