"""Columns that are a formula of others, up to rounding: a total, a ratio or a transform."""

from collections.abc import Collection
from dataclasses import replace
from hashlib import sha256
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from losam.base.arrays import Floats, standardise
from losam.base.messages import listing, option
from losam.numerics.outliers import find_outliers
from losam.tables.cleaning.identifiers import TIME, is_year, words_of
from losam.tables.sheet import Field, Sheet

ROWS, SPARE_ROWS = 2000, 15
Found = tuple[Any, set[Any]]  # the column to set aside, and all that are tied together
TRIES = 60  # best predicted columns that are tested: a formula's come first
UNEXPLAINED = 0.02  # the most that rounding is taken to leave of a column's variance
FEW_VALUES = 10  # so few are counted, not rounded


def without_computed(
    sheet: Sheet, protected: Collection[Any], notes: list[str], needed: Collection[Any] = ()
) -> tuple[Sheet, list[list[Any]]]:
    """The sheet without one column of each formula, and the parts left of each composition.

    The last in the file goes, unless the values show that another was computed. In place
    of one that is `needed`, the last of the others goes.
    """
    compositions = []
    caution = f", whose edges may be its own (see {option('keep', ['computed'])})"
    sample = sheet.sample(ROWS)
    fields = [_cleaned(field) for field in sample.fields]
    for group in _groups(fields, len(sample.places)):
        units = {field.name: rounding_of(field.values) for field in group if field.labels is None}
        while (
            found := _formula(group, units) or _monotone_copy(group) or _relabelling(group, sheet)
        ):
            name, members = found
            parts = [field for field in fields if field.name in members]
            if shares := _are_shares(parts):  # none was computed, so one that acts is worth keeping
                name = _idlest(parts, [field for field in fields if field.name not in members])
            others = [own.name for own in group if own.name in members and own.name not in needed]
            name = others[-1] if name in needed and others else name
            sources = [repr(field.name) for field in sheet.fields if field.name in members - {name}]
            about = f"it is computed from {listing(sources, most=5)}"
            group = [field for field in group if field.name != name]
            if name in protected:
                notes.append(f"kept {name!r}, which you named, though {about}")
                continue
            notes.append(f"set aside {name!r}: {about}{caution}")
            caution = ""
            if shares:
                compositions.append([field.name for field in group if field.name in members])
            sheet = sheet.without([name])
    return sheet, compositions


def _are_shares(members: list[Field]) -> bool:
    """Whether three or more add up to a constant."""
    X = np.array([field.values for field in members])
    return len(X) > 2 and bool(np.nanvar(X.sum(axis=0)) < UNEXPLAINED * np.nanvar(X, axis=1).min())


def _idlest(parts: list[Field], others: list[Field]) -> Any:
    """The name of the last part that no other column follows clearly more than the rest."""
    if not others:
        return parts[-1].name
    Y = _ranks(np.array([row for field in others for row in field.indicators()]))
    n, left = Y.shape[1], []
    for u in _ranks(np.array([field.values for field in parts])):
        basis = np.linalg.qr(np.vander(u, 5))[0]
        left.append(1 - np.sum((Y @ basis) ** 2, axis=1) / n)
    best, second = np.sort(np.maximum(left, 1e-9), axis=0)[:2]
    acting = np.argmin(left, axis=0)[n / 2 * np.log(second / best) > np.log(n * len(Y))]
    return parts[max(range(len(parts)), key=lambda k: (k not in acting, k))].name


def _cleaned(field: Field) -> Field:
    """With its outliers missing."""
    x = field.values.copy()
    if field.labels is None:
        x[np.flatnonzero(~np.isnan(x))[find_outliers(x[~np.isnan(x)])]] = np.nan
    return replace(field, values=x)


def _groups(fields: list[Field], n: int) -> list[list[Field]]:
    """All together; or where rows are too few to test that, those that are nearly in proportion."""
    if n >= min(2 * len(fields), len(fields) + 100) or len(fields) < 10:
        return [fields]
    X = np.array([field.values for field in fields])
    Z = standardise(np.where(np.isnan(X), np.nanmean(X, axis=1, keepdims=True), X).T)
    count, which = connected_components((Z.T @ Z / n) ** 2 > 1 - UNEXPLAINED)
    groups = [[fields[k] for k in np.flatnonzero(which == group)] for group in range(count)]
    return [group for group in groups if len(group) > 1]


def _relabelling(fields: list[Field], sheet: Sheet) -> Found | None:
    """A category that is another column under other labels. Labels are kept before numbers."""
    if not any(field.labels for field in fields):
        return None
    whole, seen = {field.name: field for field in sheet.fields}, dict[bytes, Field]()
    for field in (whole[own.name] for own in fields):
        _, first, which = np.unique(field.values, return_index=True, return_inverse=True)
        partition = sha256(
            first[which].tobytes()
        ).digest()  # each row's first row of the same value
        twin = seen.setdefault(partition, field)
        if twin is not field and (field.labels or twin.labels):
            return (field if twin.labels else twin).name, {field.name, twin.name}
    return None


def _formula(group: list[Field], rounding: dict[Any, Floats]) -> Found | None:
    numeric = [field for field in group if field.labels is None]
    if len(numeric) < 2:
        return None
    X = np.array([field.values for field in numeric])
    units = np.array([rounding[field.name] for field in numeric])
    sizes = np.where(X == 0, np.nan, np.abs(X))
    for values, errors in ((X, units), (np.log(sizes), units / sizes)):
        if ranked := _linear_relation(values, errors):
            return numeric[ranked[0]].name, {numeric[k].name for k in ranked}
    return None


def _monotone_copy(group: list[Field]) -> Found | None:
    """The later of two columns that rank the rows alike, unless one is a time."""
    fields = [
        field
        for field in group
        if field.labels is None
        and len(np.unique(field.values)) > FEW_VALUES
        and not (words_of(field.name) & TIME or is_year(field))
    ]
    if len(fields) < 2:
        return None
    X = np.array([field.values for field in fields])
    ranks, seen = _ranks(X), (~np.isnan(X)).astype(float)
    squares = ranks**2 @ seen.T + 1e-9  # on the rows that each pair shares
    correlation = ranks @ ranks.T / np.sqrt(squares * squares.T)
    for j, i in np.argwhere(np.tril(np.abs(correlation) > 1 - UNEXPLAINED / 4, -1)):
        x, y = X[[i, j]][:, ~np.isnan(X[[i, j]]).any(axis=0)] * [[1], [np.sign(correlation[j, i])]]
        if len(x) > SPARE_ROWS and np.all(np.diff(y[np.lexsort([y, x])]) >= 0):
            return fields[j].name, {fields[i].name, fields[j].name}
    return None


def _ranks(rows: Floats) -> Floats:
    """Standardised mid-ranks, with 0 for a missing cell."""
    out = np.zeros(rows.shape)
    for x, own in zip(rows, out, strict=True):
        seen = x[~np.isnan(x)]
        ordered = np.sort(seen)
        own[~np.isnan(x)] = (
            ordered.searchsorted(seen) + ordered.searchsorted(seen, "right") - len(seen)
        )
    return standardise(out.T).T


def _linear_relation(X: Floats, units: Floats) -> list[int] | None:
    """The rows of X in one relation, the likeliest result first."""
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
    for j in np.argsort(-precision.diagonal())[:TRIES]:
        if precision[j, j] * UNEXPLAINED < 1:
            break
        if _within_rounding(precision[j] / precision[j, j], Z, units):
            members, weights = _fewest_terms(int(j), correlation, Z, units)
            ranked = _as_results(weights, Z[members], units[members])
            return [used[members[k]] for k in ranked]
    return None


def _as_results(weights: Floats, Z: Floats, units: Floats) -> list[int]:
    """The terms by how like the formula's result they are, and then from the last to the first.

    The result's own rounding is all that is left over, or it is the total of three or more terms.
    """
    left, own = weights @ Z, np.abs(weights)[:, None] * units
    sizes = np.mean(left**2) / (np.mean(own**2, axis=1) / 12 + 1e-300)
    matches = (np.abs(sizes - 1) < 0.15) & (np.mean(np.abs(left) > 0.55 * own, axis=1) < 0.01)
    if len(Z) > 2:  # far coarser rounding is all that is left, whichever term was computed
        matches &= np.mean(own**2) * len(Z) > 1.3 * np.mean(own**2, axis=1)
    alone = np.sum(np.sign(weights)[:, None] == np.sign(weights), axis=1) == 1
    total = alone & (len(Z) > 3)
    return sorted(range(len(Z)), key=lambda k: (matches[k], total[k], k), reverse=True)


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


def rounding_of(x: Floats) -> Floats:
    """Each value's last place: the column's decimals, or its significant digits if coarser."""
    seen = np.unique(np.abs(x[np.isfinite(x) & (x != 0)]))
    if len(seen) <= FEW_VALUES:
        return np.zeros(len(x))
    seen = seen[:: -(-len(seen) // 200)]
    digits = np.array([len(f"{v:.11e}".partition("e")[0].rstrip("0")) - 1 for v in seen])
    place = np.min(np.floor(np.log10(seen)) - digits + 1)
    sizes = np.floor(np.log10(np.abs(np.where(np.isfinite(x) & (x != 0), x, seen[0]))))
    return 10.0 ** np.maximum(place, sizes - digits.max() + 1)
