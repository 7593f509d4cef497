"""How the study was done, which sets the estimator and what it assumes."""

from enum import StrEnum, auto

import numpy as np

from losam.base.arrays import Floats, Ints


class Design(StrEnum):
    """The values are stored, so none may be renamed."""

    OBSERVED = auto()  # rows that are alike in the adjusted columns are compared
    TRIAL = auto()  # the cause was drawn by lot
    COHORTS = auto()  # a panel in which the cause switches once and stays
    TWO_WAY = auto()  # any other panel


def switches(cause: Floats, units: Floats, times: Floats) -> tuple[Ints, Floats] | None:
    """For each change of the cause within a unit: that unit's number, and the new value.

    None if a unit has two values at one time.
    """
    rows = np.flatnonzero(~np.isnan(cause + units + times))
    rows = rows[np.lexsort([times[rows], units[rows]])]
    changes = (np.diff(cause[rows]) != 0) & (np.diff(units[rows]) == 0)
    if np.any(changes & (np.diff(times[rows]) == 0)):
        return None
    changed = rows[1:][changes]
    return np.unique(units[changed], return_inverse=True)[1], cause[changed]


def adopted_value(cause: Floats, units: Floats, times: Floats) -> float | None:
    """The value that a cause with two values switches to, if it never switches back."""
    found = switches(cause, units, times)
    if found is None or len(np.unique(cause[~np.isnan(cause)])) != 2:
        return None
    values = np.unique(found[1])
    return float(values[0]) if len(values) == 1 else None
