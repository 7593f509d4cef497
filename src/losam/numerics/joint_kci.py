"""causal-learn's KCI test of one variable against several together."""

import numpy as np

from losam.base.arrays import Floats, rows, standardise
from losam.numerics.gram import centred_factor, gaussian
from losam.numerics.kci import gamma_tail


def joint_p_value(x: Floats, others: Floats) -> float:
    """`others` is (q, n). Their kernel narrows as q grows, so it is not of low rank."""
    q, n = others.shape
    gamma = 0.5 / (0.8 if n < 200 else 0.5 if n < 1200 else 0.3) ** 2
    L = centred_factor(rows(standardise(x, ddof=1)), gamma)
    Z = rows(standardise(others.T, ddof=1))
    K = gaussian(Z, Z, q * gamma)
    K -= K.mean(axis=0)
    K -= K.mean(axis=1, keepdims=True)
    gram = L @ L.T
    mean = gram.trace() * K.trace() / n
    variance = 2 * np.vdot(gram, gram) * np.vdot(K, K) / n**2
    return gamma_tail(float(np.vdot(L @ K, L)), float(mean), float(variance)) if mean > 0 else 1.0
