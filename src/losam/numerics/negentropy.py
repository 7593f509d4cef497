"""Hyvärinen's entropy approximation, for every pairwise residual that DirectLiNGAM compares."""

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import decay, kernel

BLOCK = 512  # a product of this many factors in (1, 2] cannot overflow


@kernel("void(f8[::1], f8[::1], f8, f8[:, ::1])")
def _terms(x: Floats, y: Floats, slope: float, out: Floats) -> None:
    scale = 1 / np.sqrt(1 - slope**2)
    sizes = out[0]
    factors = out[1]
    odd = out[2]
    for a in range(len(x)):
        u = (x[a] - slope * y[a]) * scale
        sizes[a] = abs(u)
        factors[a] = 1 + decay(2 * abs(u))
        odd[a] = u * decay(u * u / 2)


@kernel("f8[:, ::1](f8[:, ::1])", reorder=True)
def residual_entropies(Z: Floats) -> Floats:
    """[i, j]: the entropy of standardised row i's scaled residual on row j; [i, i]: its own."""
    d, n = Z.shape
    out = np.empty((d, d))
    terms = np.empty((3, BLOCK))
    for i in range(d):
        for j in range(d):
            slope = 0.0
            if i != j:
                for a in range(n):
                    slope += Z[i, a] * Z[j, a]
            log_cosh = odd = 0.0
            for start in range(0, n, BLOCK):
                _terms(Z[i, start : start + BLOCK], Z[j, start : start + BLOCK], slope / n, terms)
                product = 1.0  # log cosh u = |u| + log(1 + exp(-2 |u|)) - log 2: one log a block
                for a in range(min(BLOCK, n - start)):
                    log_cosh += terms[0, a]
                    product *= terms[1, a]
                    odd += terms[2, a]
                log_cosh += np.log(product)
            even = log_cosh / n - np.log(2) - 0.37457
            out[i, j] = (1 + np.log(2 * np.pi)) / 2 - 79.047 * even**2 - 7.4129 * (odd / n) ** 2
    return out
