"""Which noise models compete for a column. Only its own values decide, never its parents."""

import numpy as np

from losam.noise.additive import Additive
from losam.noise.categorical import Categorical
from losam.noise.censored import Censored
from losam.noise.model import NoiseModel
from losam.noise.ordinal import Ordinal
from losam.noise.warped import Warped
from losam.numerics.arrays import Floats
from losam.numerics.entropy import spread_ties
from losam.numerics.monotone import most_gaussian
from losam.numerics.probit import ABOVE, BELOW, EXACT

HEAVY = 0.1  # share of the rows on one value, from which spreading ties would invent noise
FEW = 10  # distinct values
LIMIT_SHARE, LIMIT_EXCESS = 0.01, 4  # a limit holds this share, and so many times its neighbours'
SKEWED = 0.02  # nats a row that a transform must gain on the marginal


def models_for(y: Floats, categorical: bool, rng: np.random.Generator) -> list[NoiseModel]:
    levels, counts = np.unique(y, return_counts=True)
    draws = rng.random(len(y))
    if categorical and len(levels) > 2:
        return [Categorical(y, draws)]
    side = np.full(len(y), EXACT)
    for end, at, inward in ((0, BELOW, counts[1:6]), (-1, ABOVE, counts[-6:-1])):
        if counts[end] >= max(5, LIMIT_SHARE * len(y), LIMIT_EXCESS * inward.max()):
            side[y == levels[end]] = at
    exact = side == EXACT
    inner = np.unique(y[exact], return_counts=True)[1]
    scarce = len(levels) <= FEW or (exact.sum() < 3 * FEW and not exact.all())
    if scarce or inner.max() > max(4, HEAVY * exact.sum()):
        return [Ordinal(y, draws)]

    y = y.copy()
    y[exact] = spread_ties(y[exact], rng)
    transform, gain = most_gaussian(y)
    fixed = [Additive(y), *([Additive(y, transform)] if gain > SKEWED else [])]
    if exact.all():
        return [*fixed, Warped(fixed[-1])]
    return [Censored(fixed[0], side, draws), Censored(fixed[-1], side, draws, knots=4)]
