"""Run a method, and count its regressions by their number of covariates.

A regression is a response with a set of covariates. It counts once, however often it is asked for.
"""

from collections.abc import Hashable, Iterable
from functools import partial
from math import comb
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats
from losam.evaluation.theorems.oracle import Oracle
from losam.methods.baselines import nhts, nogam, resit
from losam.methods.baselines.nhts_evidence import CompiledEvidence
from losam.methods.losam.evidence import Evidence, Residual
from losam.methods.losam.parts import resolve_parts
from losam.methods.losam.roots import roots_as_printed, roots_as_run
from losam.methods.losam.sorting import sort_as_printed, sort_as_run

ALPHA = 0.01  # the paper's level
EVERY_PAIR = "losam-printed-every-pair"  # in place of a method: `sort_testing_every_pair`


class Counts(NamedTuple):
    """What a method found, and the number of covariates of each of its regressions."""

    order: list[int]
    roots: list[int]
    root_finding: list[int]
    sorting: list[int]
    tests: int | None  # independence tests and estimates of mutual information


class Counted:
    """Passes the questions of LoSAM or NHTS on to some evidence, and notes each."""

    def __init__(self, evidence: Any) -> None:
        self._evidence = evidence
        self.variables: range = evidence.variables
        self.dependents: list[set[int]] = evidence.dependents
        self._regressions: set[tuple[int, frozenset[int]]] = set()
        self._tests: set[Hashable] = set()

    @property
    def tests(self) -> int:
        """The number of tests, with the marginal test of each pair."""
        return comb(len(self.variables), 2) + len(self._tests)

    def take_regressions(self) -> list[int]:
        """The number of covariates of each regression since the last call."""
        sizes = [len(on) for _, on in self._regressions]
        self._regressions.clear()
        return sizes

    def explains(self, i: int, j: int) -> bool:
        self._note(j, [i], tested=[i])
        return bool(self._evidence.explains(i, j))

    def still_explains(self, j: int, k: int, beside: int) -> bool:
        self._note(k, [j, beside], tested=[j])
        return bool(self._evidence.still_explains(j, k, beside))

    def misfit(self, i: int, j: int) -> float:
        self._note(j, [i], tested=[i])
        return float(self._evidence.misfit(i, j))

    def dependence(self, e: Residual) -> float:
        self._note(e.x, e.on, tested=e.on)
        return float(self._evidence.dependence(e))

    def descends_linearly(self, e: Residual, sources: Iterable[Residual]) -> bool:
        """Both tests of every source are counted, though the first often settles it."""
        sources = list(sources)
        for source in sources:
            self._tests |= {(e, source), (source, e)}
        return bool(self._evidence.descends_linearly(e, sources))

    def prepare_pairs(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Each pair is fitted when it is asked about."""

    def prepare_round(self, residuals: Iterable[Residual]) -> None:
        self._evidence.prepare_round(residuals)

    def leaves_independent(self, i: int, j: int, on: Iterable[int]) -> bool:
        self._note(j, on, tested=[i])
        return bool(self._evidence.leaves_independent(i, j, on))

    def separates(self, i: int, j: int, k: int) -> bool:
        self._tests.add(("given", i, frozenset((j, k))))
        return bool(self._evidence.separates(i, j, k))

    def cost(self, j: int, on: Iterable[int]) -> float:
        self._note(j, on, tested=on)
        return float(self._evidence.cost(j, on))

    def _note(self, response: int, on: Iterable[int], tested: Iterable[int]) -> None:
        regression = response, frozenset(on)
        self._regressions.add(regression)
        self._tests |= {(regression, i) for i in tested}


def sort_testing_every_pair(evidence: Any, roots: list[int]) -> list[int]:
    """Return the order of Algorithm 2, doing all the work that the paper prints.

    Each round tests every pair of residuals. Our own sort is lazy: it stops at the first valid
    candidate, and finds the same order.
    """
    order = list(roots)
    while unsorted := [x for x in evidence.variables if x not in order]:
        residuals = [Residual(x, tuple(sorted(order))) for x in unsorted]
        evidence.prepare_round(residuals)
        candidates = [
            e
            for e in residuals
            if not evidence.descends_linearly(e, [other for other in residuals if other != e])
        ]
        order.append(min(candidates or residuals, key=evidence.dependence).x)
    return order


def count(method: str, source: Oracle | Floats, seed: int) -> Counts:
    """The counts of a method whose questions an oracle answers, or an (n, d) table."""
    if isinstance(source, Oracle):
        return _from_the_roots(method, source, seed)
    if method in ("resit", "nogam"):
        return _from_the_leaves(method, source, seed)
    if method == "nhts":
        return _from_the_roots(method, CompiledEvidence(source, seed), seed)
    return _from_the_roots(method, Evidence(source, resolve_parts(seed), ALPHA), seed)


def _from_the_roots(method: str, evidence: Any, seed: int) -> Counts:
    rng = np.random.default_rng(seed)
    steps: dict[str, tuple[Any, Any]] = {
        "losam": (roots_as_run, partial(sort_as_run, rng=rng)),
        "losam-printed": (roots_as_printed, sort_as_printed),
        EVERY_PAIR: (roots_as_printed, sort_testing_every_pair),
        "nhts": (nhts.find_roots, partial(nhts.sort, rng=rng)),
    }
    find_roots, sort = steps[method]
    counted = Counted(evidence)
    roots = find_roots(counted)
    root_finding = counted.take_regressions()
    order = sort(counted, roots)
    return Counts(order, roots, root_finding, counted.take_regressions(), counted.tests)


def _from_the_leaves(method: str, X: Floats, seed: int) -> Counts:
    """Such a method reaches a root last, so all its regressions serve to find one."""
    sizes = []

    def residual(predictors: Floats, y: Floats) -> Floats:
        sizes.append(len(predictors))
        if method == "resit":
            return resit.FOREST.residual(predictors, y, seed)
        return nogam.kernel_ridge_residual(predictors, y)

    order = (resit.peel if method == "resit" else nogam.peel)(X, residual).order
    return Counts(order, order[:1], sizes, sizes, None)
