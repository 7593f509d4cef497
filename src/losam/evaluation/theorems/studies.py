"""The graphs on which the theorems are tested, and a row of counts for each run."""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.graphs import ancestry
from losam.evaluation.datasets.graphs import erdos_renyi
from losam.evaluation.datasets.simulate import simulate
from losam.evaluation.metrics.accuracy import a_top
from losam.evaluation.theorems.counting import EVERY_PAIR, count
from losam.evaluation.theorems.oracle import Oracle

LOSAM = ("losam-printed", "losam")
FROM_THE_ROOTS = (*LOSAM, "nhts")
# The last two run the same regressions whatever the answers, so an oracle would add nothing.
ALL = (*FROM_THE_ROOTS, "resit", "nogam")
DENSITIES = {"ER1": 1, "ER2": 2}


class Setting(NamedTuple):
    """One kind of model, and the methods that are counted on it."""

    study: str
    methods: tuple[str, ...]
    graph: str  # ER1, ER2 or complete
    linear: float
    d: int = 10
    n: int | None = None  # with no rows, the oracle answers


def settings() -> Iterator[Setting]:
    """Every setting of the four studies."""
    for methods, n in ((FROM_THE_ROOTS, None), (ALL, 1000)):
        yield Setting("regressions", methods, "complete", 0.0, n=n)
        for linear in (0.0, 1.0):
            yield Setting("roots", methods, "ER2", linear, n=n)
    for graph, linear, d in product(DENSITIES, (0.0, 0.5, 1.0), (5, 10, 20)):
        yield Setting("correctness", FROM_THE_ROOTS, graph, linear, d)
    for graph, d in product(("ER1", "complete"), (8, 16, 32)):
        yield Setting("growth", (EVERY_PAIR, *LOSAM), graph, 0.5, d)
    for n in (250, 500, 1000):
        yield Setting("growth", (EVERY_PAIR, *LOSAM), "ER1", 0.5, n=n)


def runs(setting: Setting, seed: int) -> Iterator[dict[str, Any]]:
    """A row for each of its methods, on one draw of the model."""
    truth, source = _draw(setting, seed)
    roots = np.flatnonzero(~truth.any(axis=0)).tolist()
    described = setting._asdict()
    for method in described.pop("methods"):
        counts = count(method, source, seed)
        by_size = np.bincount(counts.sorting, minlength=setting.d)[1:]
        yield described | {
            "method": method,
            "seed": seed,
            "right_roots": int(counts.roots == roots),
            "valid_order": int(a_top(truth, counts.order) == 1),
            "root_covariates": max(counts.root_finding, default=0),
            "paper_root_covariates": papers_root_covariates(method, truth, setting.linear),
            "regressions": " ".join(map(str, by_size)),
            "tests": counts.tests,
        }


def papers_root_covariates(method: str, truth: Ints, linear: float) -> int:
    """The most covariates in root finding, as the theorem at the end of Section 3 gives them."""
    if method in (EVERY_PAIR, *LOSAM):
        return 1 if linear == 1 else 2
    if method != "nhts":
        return len(truth) - 2
    most_root_ancestors = int(ancestry(truth)[~truth.any(axis=0)].sum(axis=0).max())
    return most_root_ancestors if most_root_ancestors > 1 else 0


def _draw(setting: Setting, seed: int) -> tuple[Ints, Oracle | Floats]:
    """The true graph, with its oracle or its rows."""
    model = setting.graph, setting.linear, setting.d, setting.n
    rng = np.random.default_rng([seed, crc32(repr(model).encode())])
    d = setting.d
    density = DENSITIES.get(setting.graph, (d - 1) / 2)
    if setting.n:
        sample = simulate(rng, "scripts", d, setting.n, density, setting.linear)
        return sample.truth, sample.X
    shuffled = rng.permutation(d)
    truth = erdos_renyi(rng, d, density)[np.ix_(shuffled, shuffled)]
    return truth, Oracle(truth, rng.random(d) < setting.linear, rng)
