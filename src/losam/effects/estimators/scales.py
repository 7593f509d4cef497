"""The scales on which two means are compared: g(μ_1) - g(μ_0), for a link g."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from losam.base.arrays import Floats


class Link(NamedTuple):
    """The function of a mean whose difference is the log of a ratio, and its derivative."""

    of: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]


RATIOS = {
    "ratio": Link(np.log, lambda mean: 1 / mean),
    "odds-ratio": Link(logit, lambda mean: 1 / (mean * (1 - mean))),
}
SCALES = ("difference", *RATIOS)


def no_effect(scale: str) -> float:
    """Return the value that means no effect."""
    return 1.0 if scale in RATIOS else 0.0


def linked(value: float, scale: str) -> float:
    """Return an effect on the scale of its standard error, which for a ratio is the log."""
    return math.log(value) if scale in RATIOS else value


def unlinked(value: float, scale: str) -> float:
    """Invert `linked`."""
    return math.exp(min(value, 700)) if scale in RATIOS else value
