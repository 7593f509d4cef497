"""Checks on the order of the rows: a series that was not declared, and lags that are too few."""

import numpy as np
from scipy.special import chdtri, ndtri

from losam.base.arrays import Bools, Floats, standardise
from losam.base.checks import MIN_ROWS
from losam.base.graphs import ancestry
from losam.methods.refined.model import FittedModel
from losam.tables.options import MAX_LAGS
from losam.tables.table import Table

ALPHA_SERIAL_DEPENDENCE = 0.001  # of each check, shared out over its tests
AUTOCORRELATION = 0.2  # of neighbouring rows, from which they are said to be alike
DELAYED = 0.03  # the squared partial correlation from which a longer lag matters
TIED = 0.8  # share of neighbouring rows with equal values, from which a column makes groups
SHORT_PANEL = 10  # rows for each unit, up to which its level can pass for persistence
RUN_ROWS = 30  # within which a link is taken to be steady
ROWS = 3000  # on which longer lags are tested


def serial_dependence(table: Table, fits: FittedModel) -> tuple[list[int], list[int]]:
    """The columns in which each row resembles the last, and those that the file is sorted by.

    What the sorting explains does not count. With lags, it is the residuals that must not persist.
    """
    d = table.values.shape[1]
    if table.steps is not None:
        fitted = np.isin(range(len(table.values)), fits.rows)
        adjacent = (np.diff(table.steps) == 1) & fitted[1:] & fitted[:-1]
        return _persistent(
            _ranks(_in_table_order(fits.residuals[:d], fits, len(fitted))), adjacent
        ), []
    ranks = _ranks(table.values[np.argsort(table.sheet.places)].T)
    within = np.ones(ranks.shape[1] - 1, bool)
    keys = list[int]()
    if not _persistent(ranks, within):
        return [], []
    while sorted_by := [j for j in range(d) if j not in keys and _is_sorted(ranks[j], within)]:
        keys.append(key := min(sorted_by, key=lambda j: len(np.unique(ranks[j]))))
        within &= np.diff(ranks[key]) == 0
        if within.mean() < TIED:  # too few ties for groups, so its effect is taken to be smooth
            curves = np.polynomial.legendre.legvander(ranks[key] / 2, 5)
            ranks = ranks - np.linalg.lstsq(curves, ranks.T)[0].T @ curves.T
            return _persistent(ranks, np.ones(len(within), bool)), keys
        group = np.r_[0, np.cumsum(~within)]
        ranks = (
            ranks - np.array([np.bincount(group, x) / np.bincount(group) for x in ranks])[:, group]
        )
        ranks = ranks.round(9)
    return _persistent(ranks, within), keys


def missed_lags(table: Table, fits: FittedModel, lags: int) -> dict[int, tuple[int, int]]:
    """Return the strongest cause and lag of each residual that depends on a longer lag.

    The test is of partial correlation given its parents, which may be proxies for that cause.
    """
    assert table.steps is not None
    n, d = table.values.shape
    steps = table.steps
    values = _in_table_order(np.array([column.design_column for column in fits.columns]), fits, n)
    residuals = _in_table_order(fits.residuals[:d], fits, n)
    fitted = ~np.isnan(values[0])
    limit = chdtri(1, ALPHA_SERIAL_DEPENDENCE / (2 * MAX_LAGS * d * d))
    found: dict[int, tuple[float, int, int]] = {}
    for lag in range(lags + 1, min(MAX_LAGS, n // 2) + 1):
        # A gap in `steps` is shortened, so only an unbroken run of rows spans a known time.
        unbroken = steps[lag:] - steps[:-lag] == lag
        late = np.flatnonzero(unbroken & fitted[lag:] & fitted[:-lag])[:ROWS] + lag
        if unbroken.sum() < n / 2 or len(late) < MIN_ROWS:
            break
        past = values[:d, late - lag]
        for j in set(range(d)) - set(table.absorbed):
            given = np.vstack([np.ones(len(late)), values[list(fits.parents(j))][:, late]]).T
            tested = np.vstack([residuals[j, late], past, np.abs(past)]).T
            left = standardise(tested - given @ np.linalg.lstsq(given, tested)[0])
            squares = (left[:, 0] @ left[:, 1:] / len(late)) ** 2
            if squares.max() > max(DELAYED, limit / len(late)):
                strongest = float(squares.max()), int(squares.argmax()) % d, lag
                found[j] = max(found.get(j, strongest), strongest)
    return {j: (cause, lag) for j, (_, cause, lag) in sorted(found.items())}


def hidden_levels(table: Table, fits: FittedModel, lags: int) -> list[int]:
    """Return the columns of a short panel whose residual rises with the unit's value before the
    lags.

    A longer panel has its units' levels removed instead.
    """
    unit = table.sheet.roles.get("unit")
    if (
        not unit
        or table.steps is None
        or np.median(np.unique(unit.values, return_counts=True)[1]) > SHORT_PANEL
    ):
        return []
    n, d = table.values.shape
    values = _in_table_order(np.array([column.design_column for column in fits.columns]), fits, n)
    residuals = _in_table_order(fits.residuals[:d], fits, n)
    late = lags + 1 + np.flatnonzero(table.steps[lags + 1 :] - table.steps[: -lags - 1] == lags + 1)
    late = late[unit.values[late] == unit.values[late - lags - 1]]
    late = late[~np.isnan(values[0, late] + values[0, late - lags - 1])]
    found = []
    for j in sorted(set(range(d)) - set(table.absorbed)) if len(late) >= MIN_ROWS else ():
        given = np.vstack([np.ones(len(late)), values[list(fits.parents(j))][:, late]]).T
        tested = np.column_stack([residuals[j, late], values[j, late - lags - 1]])
        left = standardise(tested - given @ np.linalg.lstsq(given, tested)[0])
        if left[:, 0] @ left[:, 1] / np.sqrt(len(late)) > -ndtri(ALPHA_SERIAL_DEPENDENCE / d):
            found.append(j)
    return found


def varying_links(table: Table, fits: FittedModel) -> list[tuple[int, int]]:
    """Return the unlinked pairs that are correlated within runs of rows, though not in all.

    Each run gives a self-normalised statistic, so a variance that changes is no such sign.
    """
    n, d = table.values.shape
    runs = min(n, ROWS) // RUN_ROWS
    if runs < 4:
        return []
    values = np.array([column.design_column for column in fits.columns])
    x, r = (
        np.nan_to_num(_in_table_order(rows, fits, n))[:, : runs * RUN_ROWS]
        .reshape(len(rows), runs, -1)
        .swapaxes(0, 1)
        for rows in (values - values.mean(axis=1, keepdims=True), fits.residuals[:d])
    )
    z = x @ r.swapaxes(1, 2) / np.sqrt(x**2 @ r.swapaxes(1, 2) ** 2 + 1e-300)
    adjacency = np.zeros((len(values),) * 2, bool)
    for edge in fits.edges:
        adjacency[edge] = True
    tested = ~(adjacency | ancestry(adjacency).T | np.eye(len(values), dtype=bool))[:, :d]
    tested[table.absorbed] = tested[:, table.absorbed] = False
    varies = runs * z.var(axis=0) > chdtri(runs - 1, ALPHA_SERIAL_DEPENDENCE / max(tested.sum(), 1))
    return sorted({(max(i, j), min(i, j)) for i, j in np.argwhere(varies & tested).tolist()})


def _in_table_order(rows: Floats, fits: FittedModel, n: int) -> Floats:
    """Expand the model's (k, m) values to (k, n), with NaN in the rows that it left out."""
    ordered = np.full((len(rows), n), np.nan)
    ordered[:, fits.rows] = rows
    return ordered


def _ranks(columns: Floats) -> Floats:
    """Return the standardised ranks, with 0 for a missing value."""
    ranks = np.zeros(columns.shape)
    for x, ranked in zip(columns, ranks, strict=True):
        seen = x[~np.isnan(x)]
        ranked[~np.isnan(x)] = standardise(np.searchsorted(np.sort(seen), seen).astype(float))
    return ranks


def _persistent(rows: Floats, adjacent: Bools) -> list[int]:
    pairs = max(adjacent.sum(), 1)
    limit = max(AUTOCORRELATION, -ndtri(ALPHA_SERIAL_DEPENDENCE / 2 / len(rows)) / np.sqrt(pairs))
    products = (rows[:, 1:] * rows[:, :-1]) @ adjacent / pairs
    return np.flatnonzero(np.abs(products) > limit).tolist()


def _is_sorted(x: Floats, within: Bools) -> bool:
    """Whether, within the groups so far, it only rises, only falls, or comes in blocks."""
    moves = np.diff(x)[within]
    if not moves.any():
        return False
    if np.all(moves >= 0) or np.all(moves <= 0):
        return True
    if np.mean(moves == 0) <= TIED:
        return False
    group = np.r_[0, np.cumsum(~within)]
    pairs = group * len(x) + np.unique(x, return_inverse=True)[1]
    return len(np.unique(pairs)) == group[-1] + 1 + np.count_nonzero(moves)
