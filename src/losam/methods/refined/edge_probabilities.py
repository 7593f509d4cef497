"""From an edge's score differences to the probabilities that it is there and points the right way.

`make calibration` fits both curves, and docs/refined.md says on what.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from losam.base.arrays import Floats
from losam.methods.refined.calibration import DECIDED_FROM, DIRECTION, LINK
from losam.structure import tuning

DECIDED = "decided"
UNDECIDED = "undecided"
GIVEN = "given"
MAX_NATS = 1e4  # a score difference is cut here, as it may be infinite


class EdgeEvidence(NamedTuple):
    """What the probabilities of one edge are computed from."""

    margin: float  # nats lost by reversing or removing it, on the rows that measure it
    removal: float  # nats lost by removing it
    rows: int  # that its effect's mechanism was fitted on
    degrees: int  # of its two ends together

    def scaled(self, nats: float) -> float:
        """Return these nats, as if they came from at most `EVIDENCE_ROWS` rows.

        More rows multiply the lead of a wrong model as they do that of a right one.
        """
        return min(nats * min(1, tuning.EVIDENCE_ROWS / max(self.rows, 1)), MAX_NATS)


class EdgeProbabilities(NamedTuple):
    """The probabilities that two variables are adjacent, and that the arrow is then right."""

    link: float
    direction: float
    verdict: str


def direction_probability(nats: Floats | float, curve: Sequence[float] = DIRECTION) -> Floats:
    """The probability whose odds are (1 + nats / scale) ^ power, for `curve` = (scale, power)."""
    return expit(curve[1] * np.log1p(nats / curve[0]))


def link_terms(evidence: EdgeEvidence) -> list[float]:
    """The inputs of the logistic regression for `link`: false links are weak, or touch hubs."""
    return [1.0, np.log1p(evidence.scaled(evidence.removal)), np.log(max(evidence.degrees, 2) / 2)]


def edge_probabilities(
    evidence: EdgeEvidence, given: bool, required: bool, confounded: bool
) -> EdgeProbabilities:
    """An edge's probabilities and verdict, where knowledge may fix its direction or the edge.

    No arrow is decided between two variables that may be `confounded`: there may be none at all.
    """
    link = 1.0 if required else float(expit(np.dot(LINK, link_terms(evidence))))
    if given:
        return EdgeProbabilities(link, 1.0, GIVEN)
    direction = float(direction_probability(evidence.scaled(evidence.margin)))
    decided = direction >= DECIDED_FROM and not confounded
    return EdgeProbabilities(link, direction, DECIDED if decided else UNDECIDED)
