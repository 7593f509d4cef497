"""What units and time have in common: fixed effects, a smooth trend, and the calendar's cycles.

    x = unit effect + time effect + trend(time) + cycle(time) + the residual, for the graph

A term is used if any column shows it beyond what its own past explains. It is then taken out of
every column alike, which leaves linear relations between them as they were.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.numerics.splines import basis as b_splines

DAY = 86_400  # seconds
CYCLES: dict[str, dict[float, str]] = {  # for each unit of time: a period, and its name
    "seconds": {DAY: "daily", 7 * DAY: "weekly", 365.2425 * DAY: "yearly"},
    "months": {12: "yearly"},
    "": {period: f"{period}-step" for period in (4, 7, 12, 24, 52, 365.25)},
}
HARMONICS = (1, 2, 3, 6, 12)  # tried for a cycle: more follow sharper peaks
SPLINES = (4, 6, 9, 14, 22, 34, 52, 80)  # tried for a trend: more follow faster changes
ROWS_FOR_A_SPLINE = 12  # at least, or a trend would swallow the series' own memory
UNITS_FOR_SHOCKS = 5  # at each time, on average, for each time to get an effect of its own
MEMORY = 4  # own lags that a trend or cycle must add to, so that a random walk is none
GROUP_Z = 5.0  # of a likelihood ratio, from which unit or time effects are removed
PERSISTENCE = 1.5  # times its mean, with lags: series that persist differ more by chance
SWEEPS = 12  # of backfitting, which also imputes missing values
TESTED_ROWS, TESTED_COLUMNS = 20_000, 60  # on which terms are chosen: power against time


class Term(NamedTuple):
    """A mean for each of some groups of rows, or a regression on a basis (n, k)."""

    kind: str  # levels, shocks, trend or cycles
    words: str
    design: Ints | Floats
    along: Floats | None = None  # each group has a slope on this, and not a mean

    @property
    def size(self) -> int:
        """Its number of parameters."""
        return self.design.shape[1] if self.design.ndim == 2 else len(np.unique(self.design)) - 1


def baseline(X: Floats, terms: list[Term]) -> Floats:
    """The least-squares fit of each column of X (n, d) on all the terms. NaN cells are left out."""
    seen = ~np.isnan(X)
    smooth = np.column_stack([np.ones(len(X)), *(t.design for t in terms if t.design.ndim == 2)])
    groups = [
        (t.design.astype(int), np.ones(len(X)) if t.along is None else t.along)
        for t in terms
        if t.design.ndim == 1
    ]
    inverse = np.linalg.pinv(smooth.T @ smooth, 1e-10, hermitian=True)
    parts = np.zeros((1 + len(groups), *X.shape))
    parts[0] = np.nansum(X, axis=0) / np.maximum(seen.sum(axis=0), 1)
    for _ in range(1 if seen.all() and len(terms) < 2 else SWEEPS):
        for part, (group, along) in zip(parts[1:], groups, strict=True):
            left = np.where(seen, X - parts.sum(axis=0), 0)
            for j in range(X.shape[1]):
                counts = np.maximum(np.bincount(group, seen[:, j] * along**2), 1e-9)
                part[:, j] += along * (np.bincount(group, along * left[:, j]) / counts)[group]
        parts[0] += smooth @ (inverse @ (smooth.T @ np.where(seen, X - parts.sum(axis=0), 0)))
    return parts.sum(axis=0)


def group_terms(units: Floats | None, times: Floats | None) -> Iterator[Term]:
    """Yield the unit fixed effects, and in a panel the time fixed effects."""
    if units is None:
        return
    levels, which = np.unique(units, return_inverse=True)
    if 1 < len(levels) <= len(units) / 2:
        yield Term("levels", "unit fixed effects", which)
    if times is not None:
        levels, which = np.unique(times, return_inverse=True)
        if 1 < len(levels) <= len(times) / UNITS_FOR_SHOCKS:
            yield Term("shocks", "time fixed effects", which)


def unit_trends(levels: Term, times: Floats) -> Term | None:
    """Return a linear trend for each unit, if the units have enough rows for one."""
    units = levels.design.astype(int)
    if np.median(np.bincount(units)) < ROWS_FOR_A_SPLINE:
        return None
    along = times - (np.bincount(units, times) / np.bincount(units))[units]
    return Term("levels", "each unit's trend", units, along / (along.std() or 1.0))


def smooth_terms(times: Floats, unit: str) -> list[list[Term]]:
    """Return the trend and each cycle that the times can show, from small to large."""
    distinct = np.unique(times)
    if len(distinct) < 4:
        return []
    span = np.ptp(distinct)
    step = np.median(np.diff(distinct))
    position = ((times - distinct[0]) / span)[:, None]
    most = min(len(distinct) / 2, len(times) / ROWS_FOR_A_SPLINE)
    bases = [position, *(b_splines(position, m)[:, 1:] for m in SPLINES if m <= most)]
    found = [[Term("trend", "a smooth trend", basis) for basis in bases]]
    for period, name in CYCLES[unit].items():
        if span >= 1.5 * period and period > 2.5 * step:
            angles = 2 * np.pi * (times[:, None] % period) / period
            counts = sorted({min(k, int(period / step / 2 + 0.01)) for k in HARMONICS})
            waves = [angles * np.arange(1, k + 1) for k in counts]
            found.append(
                [Term("cycles", f"a {name} cycle", np.c_[np.cos(w), np.sin(w)]) for w in waves]
            )
    return found


class Chooser:
    """Chooses terms for X (n, d). With `steps`, each column is also regressed on its own past."""

    def __init__(self, X: Floats, steps: Ints | None) -> None:
        self._X = X[:TESTED_ROWS, :: math.ceil(X.shape[1] / TESTED_COLUMNS)]
        self._steps = steps

    def groups(self, offered: list[Term], lags: int, beside: Sequence[Term] = ()) -> list[Term]:
        """Return the fixed effects whose likelihood ratio is significant in some column."""
        chosen = []
        for term in offered:
            rest = [*beside, *(other for other in offered if other is not term)]
            ratios = self._deviance(rest, lags) - self._deviance([*beside, *offered], lags)
            size = self._tested(term).size
            n = len(self._X)
            mean = -n * np.log1p(-size / n) * (PERSISTENCE if lags else 1)
            if ratios.max() > mean * (1 + GROUP_Z * np.sqrt(2 / size)) + GROUP_Z**2:
                chosen.append(term)
        return chosen

    def smooths(self, offered: list[list[Term]], beside: list[Term]) -> list[Term]:
        """Select smooth terms forward by BIC, each at the largest size that a column needs."""
        chosen: dict[int, Term] = {}
        while left := [k for k in range(len(offered)) if k not in chosen]:
            gains = {k: self._gains(offered[k], [*beside, *chosen.values()]) for k in left}
            best = max(left, key=lambda k: gains[k].max())
            if not gains[best].max() > 0:
                break
            chosen[best] = _asked_for(offered[best], gains[best])
        for k in list(chosen):  # again, now that the others no longer hide or mimic it
            del chosen[k]
            gain = self._gains(offered[k], [*beside, *chosen.values()])
            if gain.max() > 0:
                chosen[k] = _asked_for(offered[k], gain)
        return list(chosen.values())

    def _gains(self, sizes: list[Term], beside: list[Term]) -> Floats:
        """Return the fall in BIC by size and column. Choosing a term costs three parameters."""
        without = self._deviance(beside, MEMORY)
        price = np.log(len(self._X))
        return np.array(
            [without - self._deviance([*beside, t], MEMORY) - price * (t.size + 3) for t in sizes]
        )

    def _tested(self, term: Term) -> Term:
        along = None if term.along is None else term.along[:TESTED_ROWS]
        return term._replace(design=term.design[:TESTED_ROWS], along=along)

    def _deviance(self, terms: list[Term], lags: int) -> Floats:
        """Return n log of each column's residual variance, after these terms and an
        autoregression."""
        left = self._X - baseline(self._X, list(map(self._tested, terms)))
        pasts = [np.ones_like(left)]
        if self._steps is not None:
            for lag in range(1, lags + 1):
                follows = self._steps[lag : len(left)] - self._steps[: len(left) - lag] == lag
                if follows.mean() > 1 / 3:
                    pasts.append(np.full_like(left, np.nan))
                    pasts[-1][lag:][follows] = left[:-lag][follows]
        found = []
        for y, Z in zip(left.T, np.transpose(pasts, (2, 1, 0)), strict=True):
            if (rows := ~np.isnan(y + Z.sum(axis=1))).sum() <= 3 * len(pasts):
                found.append(0.0)
                continue
            error = y[rows] - Z[rows] @ np.linalg.lstsq(Z[rows], y[rows])[0]
            found.append(rows.sum() * np.log(error @ error + 1e-9 * rows.sum()))
        return np.array(found)


def _asked_for(sizes: list[Term], gains: Floats) -> Term:
    """One size more than any column's best, as a misfit that columns share would join them."""
    best = gains.argmax(axis=0)[gains.max(axis=0) > 0].max()
    return sizes[min(best + 1, len(sizes) - 1)]
