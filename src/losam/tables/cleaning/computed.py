"""Columns that are a formula of others, up to rounding: a unit conversion, a total or a ratio."""

from collections.abc import Collection
from itertools import combinations
from typing import Any

import numpy as np

from losam.base.arrays import Floats, standardise
from losam.base.messages import option
from losam.numerics.outliers import find_outliers
from losam.tables.sheet import Field, Sheet

ROWS, SPARE_ROWS = 2000, 15
UNEXPLAINED = 0.02  # the most that rounding is taken to leave of a column's variance
FEW_VALUES = 10  # so few are counted, not rounded


def without_computed(sheet: Sheet, protected: Collection[Any], notes: list[str]) -> Sheet:
    """The last column of a formula goes, unless rounding or a sum's signs point to another."""
    skipped: list[Any] = []
    while found := _formula(sheet.without(skipped).fields) or _relabelling(
        sheet.without(skipped).fields
    ):
        name, sources = found
        about = f"it is computed from {', '.join(map(repr, sources))}, up to rounding"
        if name in protected:
            skipped.append(name)
            notes.append(f"kept {name!r}, which the prior knowledge names, though {about}")
        else:
            notes.append(
                f"set aside {name!r}: {about}. To keep it, leave out one of those, or give"
                f" {option('as_is', True)}"
            )
            sheet = sheet.without([name])
    return sheet


def _relabelling(fields: list[Field]) -> tuple[Any, list[Any]] | None:
    """A category that is another column under other labels."""
    counts = (
        [len(np.unique(field.values)) for field in fields] if any(f.labels for f in fields) else []
    )
    for j, k in combinations(range(len(counts)), 2):
        if counts[j] == counts[k] and (fields[j].labels or fields[k].labels):
            pairs = np.nan_to_num([fields[j].values, fields[k].values], nan=np.inf)
            if np.unique(pairs, axis=1).shape[1] == counts[k]:
                return fields[k].name, [fields[j].name]
    return None


def _formula(fields: list[Field]) -> tuple[Any, list[Any]] | None:
    numeric = [field for field in fields if field.labels is None]
    if len(numeric) < 2:
        return None
    X = np.array([field.values[:: -(-len(field.values) // ROWS)] for field in numeric])
    units = np.array([_rounding(x) for x in X])
    for x in X:
        x[np.flatnonzero(~np.isnan(x))[find_outliers(x[~np.isnan(x)])]] = np.nan
    sizes = np.where(X == 0, np.nan, np.abs(X))
    for values, errors, is_sum in ((X, units, True), (np.log(sizes), units / sizes, False)):
        if found := _linear_relation(values, errors, is_sum):
            return numeric[found[0]].name, [numeric[k].name for k in found[1]]
    return None


def _linear_relation(X: Floats, units: Floats, is_sum: bool) -> tuple[int, list[int]] | None:
    used = np.argsort(np.isnan(X).sum(axis=1), kind="stable").tolist()
    while used and np.sum(rows := ~np.isnan(X[used]).any(axis=0)) < len(used) + SPARE_ROWS:
        used.pop()
    used = sorted(k for k in used if np.ptp(X[k, rows]) > 0)
    if len(used) < 2:
        return None
    Z = standardise(X[used][:, rows].T).T
    units = units[used][:, rows] * (np.ptp(Z, axis=1) / np.ptp(X[used][:, rows], axis=1))[:, None]
    correlation = Z @ Z.T / Z.shape[1] + 1e-13 * np.eye(len(Z))
    precision = np.linalg.inv(correlation)
    for j in np.argsort(-precision.diagonal()):
        if precision[j, j] * UNEXPLAINED < 1:
            break
        if _within_rounding(precision[j] / precision[j, j], Z, units):
            members, weights = _fewest_terms(int(j), correlation, Z, units)
            last = _result(weights, Z[members], units[members], is_sum)
            return used[members[last]], [used[k] for k in members if k != members[last]]
    return None


def _result(weights: Floats, Z: Floats, units: Floats, is_sum: bool) -> int:
    """Which term is the formula's result: one whose own rounding is all that is left over."""
    left, own = weights @ Z, np.abs(weights)[:, None] * units
    sizes = np.mean(left**2) / (np.mean(own**2, axis=1) / 12 + 1e-300)
    matches = (np.abs(sizes - 1) < 0.15) & (np.mean(np.abs(left) > 0.55 * own, axis=1) < 0.01)
    total = [is_sum and np.sum(np.sign(weights) == sign) == 1 for sign in np.sign(weights)]
    return max(range(len(weights)), key=lambda k: (matches[k], total[k], k))


def _fewest_terms(
    j: int, correlation: Floats, Z: Floats, units: Floats
) -> tuple[list[int], Floats]:
    """Others join column j, the most useful first, until its formula holds; then idle ones go."""

    def weights_of(members: list[int]) -> Floats:
        row = np.linalg.inv(correlation[np.ix_(members, members)])[members.index(j)]
        return row / row[members.index(j)]

    def holds(members: list[int]) -> bool:
        weights = weights_of(members)
        return bool(np.var(weights @ Z[members]) < UNEXPLAINED) and _within_rounding(
            weights, Z[members], units[members]
        )

    ranked = [
        j,
        *(k for k in np.argsort(-np.abs(weights_of(list(range(len(Z)))))).tolist() if k != j),
    ]
    members = next((ranked[:k] for k in range(2, len(Z)) if holds(ranked[:k])), ranked)
    for k in members[:0:-1]:
        if len(members) > 2 and holds(fewer := [m for m in members if m != k]):
            members = fewer
    return sorted(members), weights_of(sorted(members))


def _within_rounding(weights: Floats, Z: Floats, units: Floats) -> bool:
    n, left = Z.shape[1], weights @ Z
    expected = weights**2 @ units**2 / 12 + 1e-12
    typical = np.sum(left**2) / np.mean(expected) / (n - len(Z))
    slack = 3 * np.sqrt(np.mean(expected) * len(Z) / n)  # the weights are themselves estimates
    beyond = np.abs(left) > np.abs(weights) @ units / 2 + slack + 1e-6
    return bool(typical < 1.1 + 3 / np.sqrt(n - len(Z)) and beyond.mean() < 0.01)


def _rounding(x: Floats) -> Floats:
    """Each value's last place: the column's decimals, or its significant digits if coarser."""
    seen = np.unique(np.abs(x[np.isfinite(x) & (x != 0)]))
    if len(seen) <= FEW_VALUES:
        return np.zeros(len(x))
    seen = seen[:: -(-len(seen) // 200)]
    digits = np.array([len(f"{v:.11e}".partition("e")[0].rstrip("0")) - 1 for v in seen])
    place = np.min(np.floor(np.log10(seen)) - digits + 1)
    sizes = np.floor(np.log10(np.abs(np.where(np.isfinite(x) & (x != 0), x, seen[0]))))
    return 10.0 ** np.maximum(place, sizes - digits.max() + 1)
