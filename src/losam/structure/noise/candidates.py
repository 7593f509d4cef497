"""Which noise models compete for a column. Only its own values decide, never its parents."""

import numpy as np

from losam.base.arrays import Bools, Floats
from losam.numerics.entropy import dequantise_heaps
from losam.numerics.monotone import most_gaussian
from losam.numerics.probit import ABOVE, BELOW, EXACT
from losam.structure import tuning
from losam.structure.noise.additive import Additive
from losam.structure.noise.categorical import Categorical
from losam.structure.noise.model import NoiseModel
from losam.structure.noise.ordered_probit import OrderedProbit
from losam.structure.noise.post_nonlinear import PostNonlinear
from losam.structure.noise.tobit import Tobit


def models_for(y: Floats, categorical: bool, rng: np.random.Generator) -> list[NoiseModel]:
    """The noise models that compete for the column y, the simplest first."""
    levels, counts = np.unique(y, return_counts=True)
    draws = rng.random(len(y))
    if categorical and len(levels) > 2:
        return [Categorical(y, draws)]
    side = np.full(len(y), EXACT)
    for end, at, inward in ((0, BELOW, counts[1:6]), (-1, ABOVE, counts[-6:-1])):
        if counts[end] >= max(5, tuning.LIMIT_SHARE * len(y), tuning.LIMIT_EXCESS * inward.max()):
            side[y == levels[end]] = at
    exact = side == EXACT
    if len(levels) <= tuning.MAX_ORDINAL_VALUES or _too_coarse_between_limits(y, exact):
        return [OrderedProbit(y, draws)]

    y = y.copy()
    y[exact] = dequantise_heaps(y[exact], rng)
    transform, gain = most_gaussian(y)
    fixed = [Additive(y)]
    if gain > tuning.SKEWED:
        fixed.append(Additive(y, transform))
    if exact.all():
        return [*fixed, PostNonlinear(fixed[-1])]
    return [Tobit(fixed[0], side, draws), Tobit(fixed[-1], side, draws, knots=4)]


def _too_coarse_between_limits(y: Floats, exact: Bools) -> bool:
    """Whether the values that are at no limit are too few, or too tied, to show the noise's
    shape."""
    if not exact.all() and exact.sum() < 3 * tuning.MAX_ORDINAL_VALUES:
        return True
    largest_tie = np.unique(y[exact], return_counts=True)[1].max()
    return bool(largest_tie > max(4, tuning.HEAVY_TIE * exact.sum()))


def is_coarse(models: list[NoiseModel]) -> bool:
    """Whether these are the models of a column that is cut into a few ordered steps."""
    return bool(models) and isinstance(models[0], OrderedProbit)
