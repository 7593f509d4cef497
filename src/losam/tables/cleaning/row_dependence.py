"""Signs that rows share a unit or a time, when the user has named neither."""

from typing import Any

import numpy as np
from scipy.special import fdtrc

from losam.base.arrays import Floats, standardise
from losam.base.messages import listing, option
from losam.base.notices import Kind, Notice, Severity
from losam.tables.cleaning.identifiers import (
    NUMBERING,
    TIME,
    is_called_identifier,
    is_year,
    words_of,
)
from losam.tables.options import ReadOptions
from losam.tables.parsing.cells import are_dates
from losam.tables.sheet import Field, Sheet

MIN_GROUPS = 12  # fewer are well modelled as a category
ROWS_A_LEVEL = 15  # and so are groups of this size
SHARE = 0.1  # of a column's variance that lies between the groups
SMOOTH = 0.3  # the autocorrelation of the groups' means from which they follow a time
EVEN = 0.3  # spread over mean of the groups' sizes, under which they were made by design
ALPHA_ROW_DEPENDENCE = 1e-5  # strict, as every pair of columns is tested
TESTED = 40  # columns on either side, of a wide table


def row_dependence_warnings(sheet: Sheet, options: ReadOptions) -> list[Notice]:
    """Warn of the likeliest column of units, and of times, if two columns or more follow it."""
    identifiers = [f for f in sheet.identifiers if not are_dates((f.labels or [])[:TESTED])]
    keys = [f for f in (*identifiers, *sheet.fields) if not np.any(f.values % 1 > 0)][:TESTED]
    numeric = [field for field in sheet.fields if field.labels is None][:TESTED]
    found: dict[str, list[Any]] = {}  # for each role, its column and then those that show it
    for key in keys:
        tested = [field for field in numeric if field is not key]
        numbering = any(key is identifier for identifier in sheet.identifiers)
        called = is_called_identifier(key.name) or words_of(key.name) & NUMBERING
        if numbering and called and np.all(np.diff(key.values) > 0):
            continue  # it says no more than the order of the rows, which has a check of its own
        role, shown = _role(key, [field.values for field in tested], numbering)
        columns = [key.name, *(tested[k].name for k in shown)]
        unnamed = role and getattr(options, role) is None
        if unnamed and len(shown) > 1 and len(columns) > len(found.get(role, ())):
            found[role] = columns
    return [_warning(role, *columns) for role, columns in found.items()]


def _warning(role: str, key: Any, *shown: Any) -> Notice:
    names = listing(map(repr, shown), most=3)
    if role == "unit":
        text = (
            f"Rows with the same {key!r} are alike in {names}, which can look like edges. If it"
            f" names units that were measured repeatedly, give {option('unit', key)}."
        )
        return Notice(Kind.CLUSTERS, Severity.WARNING, text, (key, *shown))
    text = (
        f"{names} drift or cycle with {key!r}, which can look like edges. If it is a time, give"
        f" {option('time', key)}, and perhaps {option('lags')}."
    )
    return Notice(Kind.DRIFT, Severity.WARNING, text, (key, *shown))


def _role(key: Field, columns: list[Floats], numbering: bool) -> tuple[str, list[int]]:
    """ "unit", "time" or "", and the columns that show it."""
    seen = ~np.isnan(key.values)
    levels, which, sizes = np.unique(key.values[seen], return_inverse=True, return_counts=True)
    k, n = (len(levels), len(which))
    words = words_of(key.name)
    if k < MIN_GROUPS or len(columns) < 2:
        return "", []
    X = np.array(columns)[:, seen]
    X = standardise(np.where(np.isnan(X), np.nanmedian(columns, axis=1)[:, None], X).T).T
    means = np.array([np.bincount(which, x) for x in X]) / sizes
    scaled = standardise((means * np.sqrt(sizes)).T).T
    memory = np.mean(scaled[:, 1:] * scaled[:, :-1], axis=1)
    smooth = memory > max(SMOOTH, 2.5 / np.sqrt(k))
    between = means**2 @ sizes / n
    grouped = np.full(len(X), k > n / 2)
    if k <= n / 2:
        ratio = between / (k - 1) / ((1 - between + 1e-12) / (n - k))
        grouped = (fdtrc(k - 1, n - k, ratio) < ALPHA_ROW_DEPENDENCE) & (
            between - k / n > SHARE * (1 - k / n)
        )
    dated = (words and words <= TIME | NUMBERING and words & TIME) or any(
        word.endswith("year") for word in words
    )
    timely = key.labels is None and (dated or is_year(key) or (numbering and k == n))
    if timely:
        return "time", np.flatnonzero(grouped & (smooth | (k <= n / 2))).tolist()
    # A measured cause moves the means smoothly, and has sizes as uneven as its own distribution.
    named = (
        numbering
        or key.labels
        or is_called_identifier(key.name)
        or sizes.std() < EVEN * sizes.mean()
    )
    modelled = key.labels and not numbering and np.median(sizes) >= ROWS_A_LEVEL
    if k > n / 2 or not named or modelled:
        return "", []
    return "unit", np.flatnonzero(grouped & (~smooth | numbering)).tolist()
