"""Columns that group the rows into clusters, where the user has named none."""

from typing import Any

import numpy as np
from scipy.special import logsumexp

from losam.base.arrays import Floats, Ints
from losam.effects.estimators.sample import renumbered
from losam.effects.nuisance.fixed_effects import is_constant_within
from losam.effects.nuisance.folds import FOLDS
from losam.effects.tuning import ALPHA_CLUSTERED_ASSIGNMENT, MIN_CLUSTERS
from losam.tables.cleaning.identifiers import names_subjects

MAX_CLUSTER_FRACTION = 0.35  # of the units. A larger level is an arm, such as a dose of 0
MAX_PERSON_FRACTION = 0.1  # of the rows, that one person may have
MIN_GROUPED_FRACTION = 0.1  # of the units, that share their level with another
MAX_ARMS = 12  # a column with a level for each of so few treatments only relabels them


def levels_of(values: Floats) -> Ints:
    """Return each row's level. A row with no value has a level of its own."""
    return np.unique(values, return_inverse=True, equal_nan=False)[1]


def implied_clusters(
    columns: dict[Any, Floats], units: Ints, assignment: Floats | None, flagged: set[Any]
) -> tuple[Any, Ints] | None:
    """Return the name and the levels of the coarsest column whose rows are not independent.

    That is one at which the treatment was assigned (Abadie, Athey, Imbens and Wooldridge, 2023), or
    one that names subjects with several rows. `assignment` is the same in all rows of a unit, if it
    is given. The `flagged` columns are known to have correlated rows.
    """
    candidates = {name: levels_of(x) for name, x in columns.items() if len(np.unique(x)) >= FOLDS}
    found = None
    for name in sorted(
        candidates, key=lambda name: (-candidates[name].max(), not names_subjects(name))
    ):
        level = candidates[name]
        if level.max() >= units.max() or not is_constant_within(level, units):
            continue
        first_rows = np.unique(units, return_index=True)[1]
        sizes = np.bincount(level[first_rows])
        if sizes[sizes > 1].sum() < MIN_GROUPED_FRACTION * sizes.sum():
            continue
        of_subjects = (
            found is None
            and (name in flagged or names_subjects(name))
            and len(sizes) >= MIN_CLUSTERS
            and sizes.max() <= MAX_PERSON_FRACTION * sizes.sum()
        )
        if of_subjects or (
            assignment is not None and _was_assigned(assignment[first_rows], level[first_rows])
        ):
            found, units = (name, level), level
            if assignment is not None and not is_constant_within(assignment, level):
                break
    return found


def _was_assigned(assignment: Floats, level: Ints) -> bool:
    """Return whether units at one level are treated alike, beyond what chance would explain."""
    known = ~np.isnan(assignment)
    arm, sizes = renumbered(assignment[known]), np.bincount(renumbered(level[known]))
    shares = np.bincount(arm) / len(arm)
    if len(sizes) < FOLDS or sizes.max() > MAX_CLUSTER_FRACTION * len(arm):
        return False
    if len(sizes) <= len(shares) <= MAX_ARMS or not is_constant_within(assignment, level):
        return False
    distinct, counts = np.unique(sizes, return_counts=True)
    log_chance = counts @ [logsumexp(size * np.log(shares)) for size in distinct]
    return bool(log_chance < np.log(ALPHA_CLUSTERED_ASSIGNMENT))
