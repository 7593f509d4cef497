"""Refuse tables that no method can use, naming the column, row or count at fault."""

from collections import Counter
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from losam.base.arrays import Floats, standardise

MIN_SHOWN_ROWS = 10  # a level with fewer could identify someone, so no saved file names it
MIN_ROWS = 20  # fewer rows leave a flexible regression nothing to test its residuals on
COLLINEAR = 1e-12  # share of a column's variance that the others must leave unexplained


class ColumnError(ValueError):
    """A fault that leaving out one column would mend."""

    def __init__(self, column: Any, problem: str) -> None:
        super().__init__(column, problem)
        self.column = column
        self.problem = problem

    def __str__(self) -> str:
        return f"column {self.column!r} {self.problem}"


def checked_table(X: Any, wide: bool = False) -> tuple[Floats, list[Any]]:
    """A float64 copy of an array or DataFrame, and its column labels (indices for an array).

    With `wide`, it may have more columns than rows.
    """
    labels, columns = labelled_columns(X)
    if not labels:  # in scikit-learn's words too
        shape = f"0 feature(s) (shape={np.shape(X)}) while a minimum of 1 is required."
        raise ValueError(f"the table has 0 columns: {shape}")
    return checked_columns(labels, columns, wide), labels


def as_pandas(X: Any) -> Any:
    """A frame of pyarrow, polars or any other Arrow library as pandas's; anything else as it is."""
    if not hasattr(X, "iloc") and hasattr(X, "collect"):  # a lazy frame
        X = X.collect()
    if hasattr(X, "iloc") or not hasattr(X, "__arrow_c_stream__") or not hasattr(X, "columns"):
        return X
    import pyarrow

    return pyarrow.table(X).to_pandas(integer_object_nulls=True)


def labelled_columns(X: Any) -> tuple[list[Any], list[Any]]:
    """The labels and the columns of a data frame or a 2-D array."""
    if hasattr(X, "tocsr"):
        raise ValueError("sparse input is not supported: pass X.toarray()")
    X = as_pandas(X)
    if hasattr(X, "iloc") and X.ndim == 2:
        return list(X.columns), [_values_of(column) for _, column in X.items()]
    array = _as_array(X)
    if array.ndim != 2:
        raise ValueError(f"expected a 2D table of rows and columns, not shape {array.shape}")
    return list(getattr(X, "columns", range(array.shape[1]))), list(array.T)


def _values_of(column: Any) -> Any:
    """Return a column as an array. Long integers with missing values do not pass through floats."""
    is_long = column.dtype.kind in "iu" and column.hasnans and column.abs().fillna(0).max() > 2**53
    return column.to_numpy(object) if is_long else np.asarray(column)


def checked_columns(labels: Sequence[Any], columns: Sequence[Any], wide: bool = False) -> Floats:
    """The columns as an (n, d) array of floats. Raise, naming the column, if one is unfit."""
    for label, count in Counter(labels).items():
        if count > 1:
            raise ColumnError(label, f"appears {count} times, and names must be distinct")
    values = np.column_stack([_numbers(*both) for both in zip(labels, columns, strict=True)])
    require_rows(len(values), len(labels), wide)
    for label, column in zip(labels, values.T, strict=True):
        if is_constant(column):
            raise ColumnError(label, f"is constant ({column[0]:g})")
    require_independent(values, labels)
    return values


def least_rows(d: int) -> int:
    """The fewest rows for a method that regresses on all of d columns."""
    return max(MIN_ROWS, d + 2)


def require_rows(n: int, d: int, wide: bool = False, method: str = "this method") -> None:
    """Raise under `MIN_ROWS`, and unless `wide`, under d + 2."""
    sizes = f"(n_samples = {n}, n_features = {d})"
    if n < MIN_ROWS:
        raise ValueError(f"too few rows: {n}, where at least {MIN_ROWS} are needed {sizes}")
    if n < least_rows(d) and not wide:
        raise ValueError(
            f"too few rows: {n}, where {method} needs at least {least_rows(d)} for {d} columns"
            f" {sizes}. losam-refined takes more columns than rows"
        )


def is_constant(values: Floats) -> bool:
    """Whether the values are all equal, up to rounding error."""
    return not len(values) or bool(np.ptp(values) <= 4 * np.spacing(np.abs(values).max()))


def checked_order(order: Any, d: int) -> list[int]:
    """`order` as a list, if it holds each of 0 to d - 1 exactly once."""
    problem = f"an order must be a permutation of the column indices 0 to {d - 1}, but this one"
    try:
        items = list(order)
    except TypeError:
        raise ValueError(f"{problem} is {order!r}") from None
    for item in items:
        if not isinstance(item, Integral) or isinstance(item, bool) or not 0 <= int(item) < d:
            raise ValueError(f"{problem} holds {item!r}")
    counts = Counter(map(int, items))
    faults = [f"repeats {k}" for k in counts if counts[k] > 1]
    faults += [f"lacks {k}" for k in range(d) if k not in counts]
    if faults:
        raise ValueError(f"{problem} {' and '.join(faults[:4])}")
    return [int(item) for item in items]


def checked_seed(random_state: Any) -> int:
    """An integer seed. A generator gives one; None, which would mean "unseeded", is 0."""
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31))
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31))
    if random_state is None:
        return 0
    if not isinstance(random_state, Integral) or not 0 <= int(random_state) < 2**32:
        raise ValueError(f"random_state must be an integer in [0, 2**32), not {random_state!r}")
    return int(random_state)


def _as_array(X: Any) -> Any:
    if np.ma.isMaskedArray(X):
        return np.ma.filled(X.astype(float), np.nan)
    array = np.asarray(X)
    # Mixed lists would otherwise become all text, and the wrong column would be blamed.
    return np.array(X, dtype=object) if array.dtype.kind in "US" else array


def _numbers(label: Any, column: Any) -> Floats:
    if column.dtype.kind in "Mmc":
        kind = (
            "complex numbers (Complex data not supported)"
            if column.dtype.kind == "c"
            else "dates or times"
        )
        raise ColumnError(label, f"holds {kind}")
    if column.dtype.kind not in "fiub":
        for row, value in enumerate(column):
            if not isinstance(value, Real | np.bool_) and not hasattr(value, "as_integer_ratio"):
                kind = "text" if isinstance(value, str) else "a missing or non-numeric value"
                raise ColumnError(label, f"holds {kind} ({value!r} in row {row})")
    values = column.astype(np.float64)
    if not np.isfinite(values).all():
        row = np.flatnonzero(~np.isfinite(values))[0]
        kind = "a missing value (NaN)" if np.isnan(values[row]) else "an infinite value"
        raise ColumnError(label, f"holds {kind} in row {row}")
    return values


def require_independent(values: Floats, labels: Sequence[Any]) -> None:
    """Raise if a column is a linear function of earlier ones, and name the first that is."""
    Z = standardise(values)
    correlation = Z.T @ Z / len(Z)
    if len(Z) < len(labels) + 2:  # any column is then a sum of the rest, so only copies are faults
        copies = np.argwhere(np.tril(correlation**2 > 1 - COLLINEAR, -1))
        if len(copies):
            j, i = copies[0]
            raise ColumnError(
                labels[j], f"is exactly collinear: a copy or multiple of {labels[i]!r}"
            )
        return
    L = np.zeros_like(correlation)  # the Cholesky factor, a column at a time
    for j, label in enumerate(labels):
        column = correlation[j:, j] - L[j:, :j] @ L[j, :j]
        if column[0] < COLLINEAR:
            weights = np.linalg.solve(L[:j, :j].T, L[j, :j])
            sources = [repr(labels[i]) for i in range(j) if abs(weights[i]) > 1e-5]
            kind = "a copy or multiple" if len(sources) == 1 else "a weighted sum"
            raise ColumnError(label, f"is exactly collinear: {kind} of {', '.join(sources)}")
        L[j:, j] = column / np.sqrt(column[0])
