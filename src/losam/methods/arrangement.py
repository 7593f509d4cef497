"""An order of a table's rows and columns that depends on their content alone."""

from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats, Ints, private_stream, standardise

QUANTILES = 50  # that tell columns apart before their correlations are asked to


def arrangement(X: Floats, seed: int, tags: Bools | None = None) -> tuple[Ints, Ints]:
    """Rows and columns such that `X[rows][:, columns]` is the same however X came arranged.

    The rows are in a seeded random order, so the first k are a fair sample. Units do not matter.
    `tags` (n, d) tell apart rows whose values are equal.
    """
    filled = np.where(np.isnan(X), np.nanmax(X, axis=0) + np.nanstd(X, axis=0), X)
    Z = standardise(np.sort(filled, axis=0))
    keys = Z[np.linspace(0, len(X) - 1, QUANTILES).astype(int)].round(6)
    if np.unique(keys, axis=1).shape[1] < X.shape[1]:  # such as balanced factors, or ranks
        Z = standardise(filled)
        keys = np.vstack([np.sort(Z.T @ Z / len(X), axis=0).round(8), keys])
    columns = np.lexsort(keys)
    rows = np.argsort(first := filled[:, columns[-1]], kind="stable")
    if not np.diff(first[rows]).all():
        tagged: Any = [] if tags is None or not tags.any() else tags.T[columns]
        rows = np.lexsort([*tagged, *filled.T[columns]])
    return rows[private_stream(seed, 0, 0).permutation(len(X))], columns
