"""Which arrows stay decided: those that no warning doubts, and that independent searches find."""

from collections.abc import Callable
from dataclasses import replace

from losam.discovery.checks import Checks
from losam.discovery.edges import Edge
from losam.methods.design import Design
from losam.methods.refined.agreement import HALVES, Margins
from losam.methods.refined.assessment import Assessment
from losam.methods.refined.calibration import AGREED_DIRECTION, DECIDED_FROM, DIRECTION
from losam.methods.refined.edge_probabilities import (
    DECIDED,
    GIVEN,
    UNDECIDED,
    direction_probability,
)

_ODDS = DECIDED_FROM / (1 - DECIDED_FROM)
DECIDING_MARGIN = DIRECTION[0] * (_ODDS ** (1 / DIRECTION[1]) - 1)  # nats, in every search


def agreed_margins(
    assessment: Assessment, doubted: Callable[[int, int], bool], in_half: Callable[[int], Margins]
) -> tuple[Margins, set[tuple[int, int]]]:
    """Return the margin that each edge is credited with, and the edges that are decided.

    A decided edge has the least of its searches' margins, and no other edge has more than the
    deciding margin. A half is searched only while some edge could still be decided.
    """
    margins = {edge: each.scaled(each.margin) for edge, each in assessment.evidence.items()}
    decided = {
        edge: margins[edge]
        for edge, rated in assessment.probabilities.items()
        if rated.verdict == DECIDED and not doubted(*edge)
    }
    for half in range(HALVES):
        found = in_half(half) if decided else {}
        least = {edge: min(nats, HALVES * found.get(edge, 0)) for edge, nats in decided.items()}
        decided = {edge: nats for edge, nats in least.items() if nats >= DECIDING_MARGIN}
    capped = {edge: min(nats, DECIDING_MARGIN) for edge, nats in margins.items()}
    return capped | decided, set(decided)


def with_verdicts(
    edges: list[Edge],
    assessment: Assessment,
    design: Design,
    checks: Checks,
    in_half: Callable[[int], Margins],
) -> list[Edge]:
    """Return the edges with their final verdicts, and the probabilities of their directions."""
    shown = {(edge.cause, edge.effect) for edge in edges}

    def doubted(i: int, j: int) -> bool:
        return (i, j) not in shown or checks.doubts(design.nodes[i].variable, j)

    margins, decided = agreed_margins(assessment, doubted, in_half)

    def final(edge: Edge) -> Edge:
        ends = edge.cause, edge.effect
        direction = float(direction_probability(margins[ends], AGREED_DIRECTION))
        verdict = DECIDED if ends in decided else UNDECIDED
        return replace(edge, verdict=verdict, direction=direction, confidence=edge.link * direction)

    return [edge if edge.verdict == GIVEN else final(edge) for edge in edges]
