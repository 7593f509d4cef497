"""What every estimator returns."""

from dataclasses import dataclass
from typing import NamedTuple

from losam.base.arrays import Floats, Ints
from losam.effects.estimand import Estimand
from losam.effects.scores import Means


class Overlap(NamedTuple):
    """How well the rows at the two values of the cause can be compared."""

    determined: float = 0.0  # the share of the cause's variance that the adjusted columns explain
    unsupported: float = 0.0  # the share of the rows that hardly ever have one of the two values
    unseen: float = 0.0  # the share of the rows whose like are hardly ever complete


@dataclass(frozen=True)
class Estimate:
    """The estimand's means. Arrays have an entry for each row that they are over."""

    estimand: Estimand
    means: Means
    rows: Ints  # their places in the table
    cause: Floats
    outcome: Floats  # NaN in a row that was not compared, for a gap in it
    clusters: Ints  # rows in different ones are independent
    overlap: Overlap
