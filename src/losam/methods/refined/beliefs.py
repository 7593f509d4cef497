"""From the evidence on an edge to the chances that it is there and points the right way.

Three logistic regressions, whose weights `make weights` fits. The first says how far the model
holds in this table. The second then gives the direction: by the likelihood where the model holds,
and more by the table's other evidence where it does not. The third gives the link.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from losam.methods.refined.link_evidence import LinkEvidence
from losam.methods.refined.misfit import Misfits
from losam.methods.refined.model import Pair
from losam.structure import tuning

DECIDED, UNDECIDED, GIVEN = "decided", "undecided", "given"
Terms = dict[str, float]
Weights = Mapping[str, Mapping[str, float]]  # for "trust", "direction" and "link", by term


class Chances(NamedTuple):
    """Of one edge. `direction` is given that the two are linked."""

    link: float
    direction: float
    verdict: str


class Beliefs(NamedTuple):
    """What the refined method says of its own graph."""

    chances: dict[Pair, Chances]
    evidence: dict[Pair, LinkEvidence]  # on the likelihood's optimum, before any edge was turned
    plain: list[Pair]  # edges that the likelihood and all else favour beyond real doubt
    bidirected: list[Pair]  # a hidden common cause has taken their edge
    misfits: Misfits

    def relabelled(self, new: list[int]) -> "Beliefs":
        """With variable k called `new[k]`."""
        return Beliefs(
            {(new[i], new[j]): own for (i, j), own in self.chances.items()},
            {(new[i], new[j]): own for (i, j), own in self.evidence.items()},
            sorted((new[i], new[j]) for i, j in self.plain),
            sorted((min(new[i], new[j]), max(new[i], new[j])) for i, j in self.bidirected),
            self.misfits.relabelled(new),
        )


def log_odds(weights: Mapping[str, float], terms: Terms) -> float:
    """Their weighted sum."""
    return sum(weights[name] * value for name, value in terms.items())


def trust_terms(edges: Collection[LinkEvidence]) -> Terms:
    """Of a whole table. Where the model holds, residuals fit, leads are wide and triangles few."""
    leads = [np.log1p(100 * e.lead / e.n) for e in edges]
    return {
        "constant": 1.0,
        "misfit": float(np.mean([_log_misfit(e) for e in edges])),
        "lead a row": float(np.mean(leads)),
        "triangles": float(np.mean([e.triangles > 0 for e in edges])),
    }


def trust_of(edges: Collection[LinkEvidence], weights: Weights) -> float:
    """From 0 to 1: how much the table is like one in which the model holds."""
    return float(expit(log_odds(weights["trust"], trust_terms(edges)))) if edges else 0.0


def direction_terms(e: LinkEvidence, trust: float) -> Terms:
    """For the direction that the likelihood chose."""
    lead, fits = np.log1p(_as_if_short(e.lead, e.n)), e.misfit < tuning.FITS_UP_TO
    doubt, a_row = 1 - trust, np.log1p(100 * e.lead / e.n)
    return {
        "lead": lead,
        "lead a row, if it fits": a_row * fits,
        "lead a row, if it fits, trusted": trust * a_row * fits,
        "lead, trusted": trust * np.log1p(e.lead),
        **{name: doubt * getattr(e, name) for name in e._fields[e._fields.index("independence") :]},
    }


def link_terms(e: LinkEvidence, trust: float) -> Terms:
    """False links are weak, touch hubs, or join two readings of a third column."""
    return {
        "constant": 1.0,
        "removal": (removal := np.log1p(_as_if_short(e.removal, e.n))),
        "removal, trusted": trust * removal,
        "degrees": (1 - trust) * np.log(max(e.degrees, 2) / 2),
        "proxy": e.proxy,
        "misfit": _log_misfit(e),
    }


def chances_of(
    e: LinkEvidence, trust: float, weights: Weights, turned: bool, given: bool
) -> Chances:
    """Of the edge as it is finally drawn, which may be `turned` against the likelihood's choice."""
    most = 1 - tuning.UNFORESEEN - tuning.UNFORESEEN_IN_DOUBT * (1 - trust)
    link = min(float(expit(log_odds(weights["link"], link_terms(e, trust)))), most)
    if given:
        return Chances(link, 1.0, GIVEN)
    odds = log_odds(weights["direction"], direction_terms(e, trust)) * (-1 if turned else 1)
    direction = float(np.clip(expit(odds), 1 - most, most))
    decided = direction >= tuning.DECIDED_FROM and link >= tuning.LINKED_FROM
    return Chances(link, direction, DECIDED if decided else UNDECIDED)


def _as_if_short(nats: float, n: int) -> float:
    """More rows multiply a misfit's nats as they do a true lead's, so they earn no more belief."""
    return nats * min(1, tuning.EVIDENCE_ROWS / n)


def _log_misfit(e: LinkEvidence) -> float:
    return float(np.log(max(e.misfit, 0.75)))
