"""Columns that are a formula of others, up to rounding: a total, a ratio or a transform."""

import math
from collections.abc import Collection
from dataclasses import replace
from hashlib import sha256
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from losam.base.arrays import Floats, standardise
from losam.base.checks import ColumnError, require_independent
from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices
from losam.numerics.outliers import find_outliers
from losam.tables.cleaning.identifiers import TIME, is_year, words_of
from losam.tables.sheet import Field, Sheet

ROWS = 2000  # that are tested
SPARE_ROWS = 15  # beyond the number of terms, or any columns would fit a formula
TRIES = 60  # best predicted columns that are tested: a formula's come first
UNEXPLAINED = 0.02  # the most that rounding is taken to leave of a column's variance
MAX_COUNT_VALUES = 10  # so few are counted, not rounded
RANKED_ALIKE = 1 - UNEXPLAINED / 4  # rank correlation from which a pair is tested as a copy

# What a formula leaves is judged against the rounding of its terms, which is uniform.
UNIFORM_VARIANCE = 1 / 12  # of a rounding error, in squared last places
MAX_VARIANCE = 1.1  # times that of the rounding, before sampling error is allowed for
MAX_BEYOND = 0.01  # share of the rows that may miss by more than rounding can, as typos do
# The result is the term whose rounding alone matches what is left.
VARIANCE_SLACK = 0.15  # by which the two variances may differ, as a share
HALF_A_PLACE = 0.55  # the largest rounding error, with a margin for the weights' own error
OTHERS_ROUNDING = 1.3  # times the term's: the least for all terms' variance together


class Tie(NamedTuple):
    """Columns that determine one another."""

    result: Any  # the one that seems to have been computed
    members: set[Any]  # with the result


def without_computed(
    sheet: Sheet, protected: Collection[Any], notices: Notices, needed: Collection[Any] = ()
) -> tuple[Sheet, list[list[Any]]]:
    """The sheet without one column of each formula, and the parts left of each composition.

    The last in the file goes, unless the values show that another was computed. In place
    of one that is `needed`, the last of the others goes. So it does for a `protected` one in an
    exact sum, as no search can hold all the terms of that.
    """
    compositions = []
    cautioned = False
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
            exact = _are_collinear([field for field in sheet.fields if field.name in members])
            staying = {*needed, *protected} if exact else needed
            others = [f.name for f in group if f.name in members and f.name not in staying]
            name = others[-1] if name in staying and others else name
            sources = [repr(field.name) for field in sheet.fields if field.name in members - {name}]
            about = f"it is computed from {listing(sources, most=5)}"
            group = [field for field in group if field.name != name]
            if name in protected:
                notices.note(
                    Kind.COMPUTED, f"kept {name!r}, which you named, though {about}", [name]
                )
                continue
            if not cautioned:
                way = f"see {option('keep', ['computed'])}"
                if exact:
                    way = f"to use it, leave one of those out with {option('exclude')}"
                about += f", whose edges may be its own ({way})"
            notices.note(Kind.COMPUTED, f"set aside {name!r}: {about}", [name])
            cautioned = True
            if shares:
                compositions.append([field.name for field in group if field.name in members])
            sheet = sheet.without([name])
    return sheet, compositions


def _are_collinear(members: list[Field]) -> bool:
    """Whether a search would refuse them together."""
    X = np.column_stack([field.values for field in members])
    if np.isnan(X).any() or any(field.labels for field in members):
        return False
    try:
        require_independent(X, members)
    except ColumnError:
        return True
    return False


def _are_shares(members: list[Field]) -> bool:
    """Whether three or more add up to a constant."""
    X = np.array([field.values for field in members])
    return len(X) > 2 and bool(np.nanvar(X.sum(axis=0)) < UNEXPLAINED * np.nanvar(X, axis=1).min())


def _idlest(parts: list[Field], others: list[Field]) -> Any:
    """The name of the last part that no other column follows clearly more than the rest."""
    if not others:
        return parts[-1].name
    Y = _ranks(np.array([row for field in others for row in field.indicators()]))
    n = Y.shape[1]
    left = []
    for u in _ranks(np.array([field.values for field in parts])):
        basis = np.linalg.qr(np.vander(u, 5))[0]
        left.append(1 - np.sum((Y @ basis) ** 2, axis=1) / n)
    best, second = np.sort(np.maximum(left, 1e-9), axis=0)[:2]
    acting = np.argmin(left, axis=0)[n / 2 * np.log(second / best) > np.log(n * len(Y))]
    return parts[max(range(len(parts)), key=lambda k: (k not in acting, k))].name


def _cleaned(field: Field) -> Field:
    """Return the column with its outliers missing."""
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


def _relabelling(fields: list[Field], sheet: Sheet) -> Tie | None:
    """A category that is another column under other labels. Labels are kept before numbers."""
    if not any(field.labels for field in fields):
        return None
    whole = {field.name: field for field in sheet.fields}
    seen = dict[bytes, Field]()
    for field in (whole[sampled.name] for sampled in fields):
        _, first, which = np.unique(field.values, return_index=True, return_inverse=True)
        first_row_alike = first[which]  # the same under any labels
        partition = sha256(first_row_alike.tobytes()).digest()
        duplicate = seen.setdefault(partition, field)
        if duplicate is not field and (field.labels or duplicate.labels):
            return Tie(
                (field if duplicate.labels else duplicate).name, {field.name, duplicate.name}
            )
    return None


def _formula(group: list[Field], rounding: dict[Any, Floats]) -> Tie | None:
    numeric = [field for field in group if field.labels is None]
    if len(numeric) < 2:
        return None
    X = np.array([field.values for field in numeric])
    units = np.array([rounding[field.name] for field in numeric])
    sizes = np.where(X == 0, np.nan, np.abs(X))
    for values, errors in ((X, units), (np.log(sizes), units / sizes)):
        if ranked := _linear_relation(values, errors):
            return Tie(numeric[ranked[0]].name, {numeric[k].name for k in ranked})
    return None


def _monotone_copy(group: list[Field]) -> Tie | None:
    """The later of two columns that rank the rows alike, unless one is a time."""
    fields = [
        field
        for field in group
        if field.labels is None
        and len(np.unique(field.values)) > MAX_COUNT_VALUES
        and not (words_of(field.name) & TIME or is_year(field))
    ]
    if len(fields) < 2:
        return None
    X = np.array([field.values for field in fields])
    ranks = _ranks(X)
    seen = (~np.isnan(X)).astype(float)
    squares = ranks**2 @ seen.T + 1e-9  # on the rows that each pair shares
    correlation = ranks @ ranks.T / np.sqrt(squares * squares.T)
    for j, i in np.argwhere(np.tril(np.abs(correlation) > RANKED_ALIKE, -1)):
        both = ~np.isnan(X[i]) & ~np.isnan(X[j])
        x = X[i, both]
        y = X[j, both] * np.sign(correlation[j, i])
        if len(x) > SPARE_ROWS and np.all(np.diff(y[np.lexsort([y, x])]) >= 0):
            return Tie(fields[j].name, {fields[i].name, fields[j].name})
    return None


def _ranks(rows: Floats) -> Floats:
    """Return the standardised mid-ranks, with 0 for a missing value."""
    out = np.zeros(rows.shape)
    for x, ranks in zip(rows, out, strict=True):
        seen = x[~np.isnan(x)]
        ordered = np.sort(seen)
        ranks[~np.isnan(x)] = (
            ordered.searchsorted(seen) + ordered.searchsorted(seen, "right") - len(seen)
        )
    return standardise(out.T).T


def _linear_relation(X: Floats, units: Floats) -> list[int] | None:
    """The rows of X in one relation, the likeliest result first."""
    used = np.argsort(np.isnan(X).sum(axis=1), kind="stable").tolist()
    while used:  # the gappiest goes until enough rows are complete
        rows = ~np.isnan(X[used]).any(axis=0)
        if rows.sum() >= len(used) + SPARE_ROWS:
            break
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
    left = weights @ Z
    places = np.abs(weights)[:, None] * units  # each term's last place, on the scale of `left`
    squares = np.mean(places**2, axis=1)
    variance_ratio = np.mean(left**2) / (squares * UNIFORM_VARIANCE + 1e-300)
    beyond = np.mean(np.abs(left) > HALF_A_PLACE * places, axis=1)
    matches = (np.abs(variance_ratio - 1) < VARIANCE_SLACK) & (beyond < MAX_BEYOND)
    if len(Z) > 2:  # far coarser rounding is all that is left, whichever term was computed
        matches &= squares.sum() > OTHERS_ROUNDING * squares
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
    """Whether what these weights leave of the rows of Z is no more than their rounding."""
    n = Z.shape[1]
    left = weights @ Z
    expected = weights**2 @ units**2 * UNIFORM_VARIANCE + 1e-12
    typical = np.sum(left**2) / np.mean(expected) / (n - len(Z))
    slack = 3 * np.sqrt(np.mean(expected) * len(Z) / n)  # the weights are themselves estimates
    beyond = np.abs(left) > np.abs(weights) @ units / 2 + slack + 1e-6
    sampling_error = 3 / np.sqrt(n - len(Z))
    return bool(typical < MAX_VARIANCE + sampling_error and beyond.mean() < MAX_BEYOND)


def rounding_of(x: Floats) -> Floats:
    """Each value's last place: the column's decimals, or its significant digits if coarser."""
    seen = np.unique(np.abs(x[np.isfinite(x) & (x != 0)]))
    if len(seen) <= MAX_COUNT_VALUES:
        return np.zeros(len(x))
    seen = seen[:: math.ceil(len(seen) / 200)]
    digits = np.array([len(f"{v:.11e}".partition("e")[0].rstrip("0")) - 1 for v in seen])
    place = np.min(np.floor(np.log10(seen)) - digits + 1)
    sizes = np.floor(np.log10(np.abs(np.where(np.isfinite(x) & (x != 0), x, seen[0]))))
    return 10.0 ** np.maximum(place, sizes - digits.max() + 1)
