"""causal-learn's unconditional KCI test, in time and memory linear in n.

A Gaussian kernel is the convolution of two narrower Gaussians, and the trapezoid rule gives that
integral to about 1e-9 on a grid of half a kernel width. So the Gram matrix is F F', where a row of
F holds one point's bumps on the grid. Only `BAND` entries of a row matter, however heavy the tails,
and F is never stored: the test needs just the small matrices F'G.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc

from losam.base.arrays import Floats, Ints, standardise
from losam.numerics.compiled import decay, helper, kernel, vector_adder

BAND = 20  # grid points that a value reaches: more are more exact, and slower
STEP = 0.46  # grid spacing, in kernel widths
SHRINKAGE = float(np.exp(-2 * STEP**2))
BLOCK = 64  # points whose bumps are held at once

add_scaled = vector_adder(BAND)


@dataclass(frozen=True, slots=True)
class Embedding:
    """What the test needs of one sample. Build it once and test it against many."""

    first: Ints  # each point's first grid column, with empty stretches closed up
    offset: Floats  # its distance from that column, in grid steps
    trace: float  # of the centred Gram matrix
    square: float  # its squared Frobenius norm


def embed(x: Floats) -> Embedding:
    """A variable's centred kernel matrix, in the compact form that `p_value` takes."""
    n = len(x)
    width = 0.8 if n < 200 else 0.5 if n < 1200 else 0.3  # causal-learn's empirical rule
    first, offset = _place(standardise(x, ddof=1) / (width * STEP))
    gram = _centred_product(first, offset, first, offset)
    trace = float(gram.trace()) if np.ptp(x) > 0 else 0.0
    return Embedding(first, offset, trace, float(np.vdot(gram, gram)))


def p_value(x: Embedding, y: Embedding) -> float:
    """P-value of independence, by the gamma approximation. A constant is independent of all."""
    n = len(x.first)
    mean = x.trace * y.trace / n
    if mean <= 0:
        return 1.0
    cross = _centred_product(x.first, x.offset, y.first, y.offset)
    return gamma_tail(float(np.vdot(cross, cross)), mean, 2 * x.square * y.square / n**2)


def gamma_tail(statistic: float, mean: float, variance: float) -> float:
    """Return the upper tail of the gamma distribution with these moments."""
    return float(gammaincc(mean**2 / variance, statistic * mean / variance))


@kernel("Tuple((i8[::1], f8[::1]))(f8[::1])")
def _place(position: Floats) -> tuple[Ints, Floats]:
    lowest = position.min()
    highest = position.max()
    first = np.empty(len(position), np.int64)
    offset = np.empty(len(position))
    column = np.zeros(int(highest - lowest) + 1, np.int64)
    for a in range(len(position)):
        first[a] = int(position[a] - lowest)
        offset[a] = position[a] - lowest - first[a] + (BAND // 2 - 1)
        column[first[a]] = 1
    latest = 0
    latest_column = 0
    for cell in range(len(column)):
        if column[cell]:
            latest_column += min(cell - latest, BAND)
            latest = cell
            column[cell] = latest_column
    for a in range(len(position)):
        first[a] = column[first[a]]
    return first, offset


@helper
def _bumps(offset: Floats, out: Floats) -> None:
    """out[a, k] = exp(-(STEP * (offset[a] - k))^2), scaled so that each row has unit length.

    The ratio of neighbouring entries shrinks geometrically, so a row takes two exponentials.
    """
    scale = (2 * STEP**2 / np.pi) ** 0.25
    heights, ratios = np.empty(len(offset)), np.empty(len(offset))
    for a in range(len(offset)):
        heights[a] = scale * decay((STEP * offset[a]) ** 2)
        ratios[a] = 1 / decay(STEP**2 * (2 * offset[a] - 1))
    for a in range(len(offset)):
        height, ratio = heights[a], ratios[a]
        for k in range(BAND):
            out[a * BAND + k] = height
            height *= ratio
            ratio *= SHRINKAGE


@kernel("f8[:, ::1](i8[::1], f8[::1], i8[::1], f8[::1])")
def _centred_product(x_first: Ints, x_offset: Floats, y_first: Ints, y_offset: Floats) -> Floats:
    n = len(x_first)
    height = x_first.max() + BAND
    width = y_first.max() + BAND
    product = np.zeros(height * width)
    x_sum, y_sum = np.zeros(height), np.zeros(width)
    x_bumps, y_bumps = np.empty(BLOCK * BAND), np.empty(BLOCK * BAND)
    for start in range(0, n, BLOCK):
        _bumps(x_offset[start : start + BLOCK], x_bumps)
        _bumps(y_offset[start : start + BLOCK], y_bumps)
        for a in range(min(BLOCK, n - start)):
            i, j = x_first[start + a], y_first[start + a]
            add_scaled(x_sum, i, 1.0, x_bumps, a * BAND)
            add_scaled(y_sum, j, 1.0, y_bumps, a * BAND)
            for k in range(BAND):
                add_scaled(product, (i + k) * width + j, x_bumps[a * BAND + k], y_bumps, a * BAND)
    for i in range(height):
        for j in range(width):
            product[i * width + j] -= x_sum[i] * y_sum[j] / n
    return product.reshape(height, width)
