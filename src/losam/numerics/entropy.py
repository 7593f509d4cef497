"""Differential entropy from the spacings of a sorted sample, and ties made fit for it."""

import numpy as np

from losam.numerics.arrays import Floats

WINDOW = 0.5  # in units of sqrt(n)


def entropy(samples: Floats) -> Floats:
    """Of each row, in nats: Vasicek's estimator with Ebrahimi's correction at the ends."""
    n = samples.shape[-1]
    m = max(2, round(WINDOW * np.sqrt(n)))
    ordered = np.sort(samples, axis=-1)
    upper, lower = np.minimum(np.arange(n) + m, n - 1), np.maximum(np.arange(n) - m, 0)
    spacings = np.maximum(ordered[..., upper] - ordered[..., lower], 1e-12)
    return np.log(spacings * (n / (upper - lower))).mean(axis=-1)


def dequantise(x: Floats, rng: np.random.Generator) -> Floats:
    """Spread rounded values evenly over the interval that each stands for.

    Ties would give spacings of zero, and so an entropy as low as one likes. A value's interval
    reaches halfway to its nearer neighbour. A column without ties is returned as it is.
    """
    values, which = np.unique(x, return_inverse=True)
    if len(values) == len(x):
        return x
    gaps = np.diff(values)
    width = np.minimum(np.append(gaps, np.inf), np.insert(gaps, 0, np.inf))
    return x + width[which] * rng.uniform(-0.5, 0.5, len(x))
