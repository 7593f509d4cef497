"""Checks of what the methods assume, in plain words. docs/discover.md gives their error rates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import ndtri

from losam.discovery.mechanisms import Mechanisms
from losam.numerics import kci
from losam.numerics.arrays import Floats, standardise

TESTED_ROWS = 1000  # with more, misfits too small to matter would set off the tests
LEVEL = 0.001  # of each check, shared out over its tests
FEW_VALUES = 20
AUTOCORRELATION = 0.2

PASSED = {
    "residual-on-cause": "What the causes leave unexplained does not depend on those causes.",
    "residual-on-residual": "The unexplained parts of different columns are unrelated.",
    "linear-gaussian": "No edge is both linear and Gaussian, which would hide its direction.",
    "few-values": "Every column has enough distinct values to count as continuous.",
    "time-series": "Neighbouring rows are no more alike than distant ones.",
}


@dataclass(frozen=True)
class Alarm:
    check: str
    message: str


def check_assumptions(values: Floats, names: Sequence[str], fits: Mechanisms) -> list[Alarm]:
    residuals = [kci.embed(residual[:TESTED_ROWS]) for residual in fits.residuals]
    found = {
        "residual-on-cause": _residual_on_cause(names, fits, residuals),
        "residual-on-residual": _residual_on_residual(names, fits, residuals),
        "linear-gaussian": _linear_gaussian(names, fits),
        "few-values": _few_values(names, values),
        "time-series": _time_series(names, values),
    }
    return [Alarm(check, message) for check, messages in found.items() for message in messages]


def _listing(items: Sequence[str]) -> str:
    return "; ".join(items[:8]) + f"; and {len(items) - 8} more" * (len(items) > 8)


def _residual_on_cause(
    names: Sequence[str], fits: Mechanisms, residuals: list[kci.Embedding]
) -> Iterator[str]:
    edges = [
        f"{names[e.cause]} → {names[e.effect]}"
        for e in fits.edges
        if kci.p_value(kci.embed(fits.columns[e.cause, :TESTED_ROWS]), residuals[e.effect])
        < LEVEL / len(fits.edges)
    ]
    if edges:
        yield (
            f"The scatter around the fit still depends on the cause in: {_listing(edges)}. "
            "There may be a hidden cause, or noise that is not simply added on. "
            "These edges may point the wrong way."
        )


def _residual_on_residual(
    names: Sequence[str], fits: Mechanisms, residuals: list[kci.Embedding]
) -> Iterator[str]:
    pairs = list(combinations(range(len(names)), 2))
    related = [
        f"{names[i]} and {names[j]}"
        for i, j in pairs
        if kci.p_value(residuals[i], residuals[j]) < LEVEL / len(pairs)
    ]
    if related:
        yield (
            f"What the graph leaves unexplained is still related between: {_listing(related)}. "
            "They may share a cause that is not in the table."
        )


def _linear_gaussian(names: Sequence[str], fits: Mechanisms) -> Iterator[str]:
    z = standardise(fits.residuals.T)
    jarque_bera = len(z) * (np.mean(z**3, axis=0) ** 2 / 6 + (np.mean(z**4, axis=0) - 3) ** 2 / 24)
    gaussian = np.exp(-jarque_bera / 2) > LEVEL
    pairs = [
        f"{names[e.cause]} and {names[e.effect]}"
        for e in fits.edges
        if e.linear and gaussian[e.cause] and gaussian[e.effect]
    ]
    if pairs:
        yield (
            f"A straight line with Gaussian scatter fits equally well both ways between: "
            f"{_listing(pairs)}. The pair alone cannot show which is the cause."
        )


def _few_values(names: Sequence[str], values: Floats) -> Iterator[str]:
    counts = [len(np.unique(column)) for column in values.T]
    limit = min(FEW_VALUES, len(values) // 2)
    few = [f"{name} ({k})" for name, k in zip(names, counts, strict=True) if k <= limit]
    if few:
        yield (
            f"Few distinct values in: {_listing(few)}. The method assumes continuous measurements, "
            "so directions here are unreliable. If you set these yourself, declare them as roots."
        )


def _time_series(names: Sequence[str], values: Floats) -> Iterator[str]:
    limit = max(AUTOCORRELATION, -ndtri(LEVEL / 2 / len(names)) / np.sqrt(len(values)))
    alike = []
    for name, column in zip(names, values.T, strict=True):
        ranks = standardise(np.searchsorted(np.sort(column), column).astype(float))
        if abs(np.mean(ranks[1:] * ranks[:-1])) > limit:
            alike.append(name)
    if alike:
        yield (
            f"Each row resembles the one before it in: {_listing(alike)}. If the rows are a time "
            "series or repeated measurements, they are not independent, and a shared trend can "
            "look like an edge. If the table is merely sorted, ignore this."
        )
