"""Small data sets that several test files use."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[1]
EXPECTED = json.loads((ROOT / "tests/reference/expected.json").read_text())
NAMES = ["middle", "end", "start", "alone"]
SHAPES = {
    "gaussian": lambda rng, n: rng.normal(size=n),
    "uniform": lambda rng, n: rng.random(n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "skewed": lambda rng, n: rng.lognormal(0, 2, n),
    "ties": lambda rng, n: rng.integers(0, 5, n).astype(float),
}


def reference(case):
    return np.loadtxt(ROOT / "tests/reference" / case, delimiter=",", skiprows=1)


def pair(shape, n, coupling, seed=0):
    rng = np.random.default_rng(seed)
    x = SHAPES[shape](rng, n)
    return x, coupling * x + SHAPES[shape](rng, n)


def chain(n=400, seed=0):
    """2 -> 0 (nonlinear) -> 1 (linear), and 3 alone."""
    a, b, c, alone = np.random.default_rng(seed).uniform(-1, 1, (4, n))
    middle = 2 * a**2 + 0.4 * b
    return np.column_stack([middle, middle + 0.5 * c, a, alone])


def frame(n=400):
    return pd.DataFrame(chain(n), columns=NAMES)


def edges(adjacency):
    return sorted(map(tuple, np.argwhere(adjacency).tolist()))


def respects(order, adjacency):
    return sorted(order) == list(range(len(adjacency))) and all(
        order.index(i) < order.index(j) for i, j in edges(adjacency)
    )
