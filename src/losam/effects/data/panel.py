"""How a treatment changes within the units of a panel."""

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.effects.estimators.panel import adoption_times, comparable
from losam.effects.estimators.sample import renumbered
from losam.effects.tuning import MIN_COMPARABLE_FRACTION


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
    """Return the value that a binary treatment is first switched to, in most units.

    None if it also switches back, so early or so often that too few rows could be compared.
    """
    changes = switches(treatment, units, times)
    known = ~np.isnan(treatment + units + times)
    if changes is None or not len(changes[0]) or len(np.unique(treatment[known])) != 2:
        return None
    values, counts = np.unique(
        changes[1][np.unique(changes[0], return_index=True)[1]], return_counts=True
    )
    adopted = float(values[counts >= counts.max()][-1])
    if np.all(changes[1] == adopted):
        return adopted
    treated, unit, time = (
        treatment[known] == adopted,
        renumbered(units[known]),
        renumbered(times[known]),
    )
    kept = comparable(treated, time < adoption_times(treated, unit, time), unit, time)
    fraction = min(kept[treated].mean(), kept[~treated].mean())
    return adopted if fraction >= MIN_COMPARABLE_FRACTION else None


def first_changes(treatment: Floats, units: Ints, times: Floats) -> Floats:
    """Return for each row the period in which its unit's treatment first changes, or else -1."""
    rows = np.flatnonzero(~np.isnan(treatment))
    rows = rows[np.lexsort([times[rows], units[rows]])]
    changed = rows[1:][(np.diff(treatment[rows]) != 0) & (np.diff(units[rows]) == 0)]
    first = np.full(units.max() + 1, np.inf)
    np.minimum.at(first, units[changed], times[changed])
    return np.where(np.isinf(first), -1, first)[units]
