"""A model that meets the assumptions of the paper's correctness theorem, on which LoSAM guesses.

    x1 = e1        x2 = x1 + e2        x3 = x1 + (x2 - x1)^2 + 0.3 e3

Given the root x1, the residuals are e2, and e2^2 + 0.3 e3 less its mean. Both are independent of
x1, and neither is linear in the other, so the sort finder cannot tell x2 from its child x3. The
generic variant has x2^2 in place of (x2 - x1)^2. docs/losam.md checks the assumptions.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.metrics.accuracy import a_top
from losam.methods.losam import as_printed, as_run
from losam.methods.refined import losam_refined
from losam.methods.result import Ordering

SIZES = (250, 1000, 4000, 16000)
# The paper's identifiability condition is for smooth densities, which the logistic is.
NOISES = ("uniform", "logistic")
FITS = (
    ("counterexample", "losam"),
    ("counterexample", "losam-printed"),
    ("generic", "losam"),
    ("counterexample", "losam-refined"),
)
METHODS: dict[str, Callable[[Floats, int], Ordering]] = {
    "losam": as_run.fit,
    "losam-printed": as_printed.fit,
    "losam-refined": losam_refined.fit,
}
TRUTH = np.triu(np.ones((3, 3), dtype=np.int64), 1)
LOGISTIC_SCALE = 1 / np.pi  # gives the variance of U[-1, 1]


def variables(noises: Floats, model: str) -> Floats:
    """Return x1, x2 and x3 as columns, from the (3, n) noises."""
    x1 = noises[0]
    x2 = x1 + noises[1]
    squared = x2 - x1 if model == "counterexample" else x2
    return np.column_stack([x1, x2, x1 + squared**2 + 0.3 * noises[2]])


def draw(seed: int, n: int, noise: str, model: str) -> Sample:
    """Return n observations. The columns are shuffled, since a tie goes to the first."""
    rng = np.random.default_rng([seed, n, NOISES.index(noise)])
    if noise == "uniform":
        noises = rng.uniform(-1, 1, (3, n))
    else:
        noises = rng.logistic(0, LOGISTIC_SCALE, (3, n))
    return Sample.standardised(variables(noises, model), TRUTH).shuffled(rng)


def runs(seed: int) -> Iterator[dict[str, Any]]:
    """Yield whether each method finds the root and the one valid order, in each setting."""
    for noise, n, (model, method) in product(NOISES, SIZES, FITS):
        sample = draw(seed, n, noise, model)
        result = METHODS[method](sample.X, seed)
        yield {
            "study": "counterexample",
            "noise": noise,
            "n": n,
            "model": model,
            "method": method,
            "seed": seed,
            "right_roots": int(result.roots == np.flatnonzero(~sample.truth.any(axis=0)).tolist()),
            "valid_order": int(a_top(sample.truth, result.order) == 1),
        }
