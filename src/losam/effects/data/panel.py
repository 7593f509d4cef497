"""How a treatment changes within the units of a panel."""

import numpy as np

from losam.base.arrays import Floats, Ints


def switches(treatment: Floats, units: Floats, times: Floats) -> tuple[Ints, Floats] | None:
    """Return the unit's number and the new value, for each change of treatment in a unit.

    None if a unit has two values at one time.
    """
    rows = np.flatnonzero(~np.isnan(treatment + units + times))
    rows = rows[np.lexsort([times[rows], units[rows]])]
    changes = (np.diff(treatment[rows]) != 0) & (np.diff(units[rows]) == 0)
    if np.any(changes & (np.diff(times[rows]) == 0)):
        return None
    changed = rows[1:][changes]
    return np.unique(units[changed], return_inverse=True)[1], treatment[changed]


def adopted_value(treatment: Floats, units: Floats, times: Floats) -> float | None:
    """Return the value that a binary treatment switches to, if it never switches back."""
    changes = switches(treatment, units, times)
    if changes is None or len(np.unique(treatment[~np.isnan(treatment)])) != 2:
        return None
    values = np.unique(changes[1])
    return float(values[0]) if len(values) == 1 else None
