"""From a search's edges to those that are shown, and what is said of the rest."""

from dataclasses import replace

import numpy as np

from losam.base.messages import listing, option
from losam.discovery.edges import Edge
from losam.discovery.mechanisms import is_location_scale
from losam.discovery.stability import Stability
from losam.methods.design import Design
from losam.methods.refined.beliefs import DECIDED, GIVEN, UNDECIDED, Beliefs
from losam.methods.refined.model import FittedModel
from losam.tables.table import Table

LEAST_STRENGTH = 0.0005  # what prints as 0
SUSPECT_CHANCE = 0.85  # the most for an edge that a check doubts: just short of decided


def rated(edge: Edge, beliefs: Beliefs | None, design: Design) -> Edge:
    """With its chances and verdict. Without `beliefs`, only knowledge can fix a direction."""
    if beliefs:
        own = beliefs.chances[edge.cause, edge.effect]
        return replace(edge, confidence=own.link * own.direction, **own._asdict())
    fixed = design.constraints and not design.constraints.allowed()[edge.effect, edge.cause]
    return replace(edge, verdict=GIVEN) if fixed else edge


def doubted(edge: Edge, confounded: bool, rests_on_spread: bool) -> Edge:
    """Its link is not sure if a hidden cause may explain it, nor its direction if one shows."""
    if confounded and edge.verdict == DECIDED:
        edge = replace(edge, direction=SUSPECT_CHANCE, verdict=UNDECIDED)
    if confounded or rests_on_spread:
        link = min(edge.link, SUSPECT_CHANCE)
        edge = replace(edge, link=link, confidence=link * edge.direction)
    return edge


def worth_showing(
    edges: list[Edge],
    table: Table,
    design: Design,
    shares: Stability | None,
    labels: list[str],
    notes: list[str],
) -> list[Edge]:
    """Without those that explain nothing, are in no subsample, or join shares of one whole."""
    kept, left, names = [], [], dict(enumerate(table.names))
    for e in edges:
        idle = e.strength < LEAST_STRENGTH
        if design.constraints and design.constraints.required[e.cause, e.effect]:
            kept.append(replace(e, strength=np.nan) if idle else e)
        elif any({names.get(e.cause), names[e.effect]} <= set(own) for own in table.wholes):
            left.append(f"{labels[e.cause]} – {labels[e.effect]} (tied as shares of one whole)")
        elif idle or (shares and not shares.edges[e.cause, e.effect]):
            left.append(
                f"{labels[e.cause]} → {labels[e.effect]}"
                f" ({'explains nothing' if idle else 'in no subsample'})"
            )
        else:
            kept.append(e)
    if left:
        notes.append(f"edges left out: {listing(left)}")
    return kept


def outlier_notes(table: Table, model: FittedModel) -> list[str]:
    """A note that names the cells which the fits left out, if there are any."""
    found = [
        f"{name!r} on {table.sheet.where(model.rows[rows])}"
        for name, rows in zip(table.names, model.outliers.T, strict=False)
        if rows.any()
    ]
    return [
        "far from all other values, so treated as gross errors and left out of the fits:"
        f" {listing(found, '; ', 20)}. To fit them too, give {option('keep', ['outliers'])}"
    ] * bool(found)


def spread_notes(fits: FittedModel, models: dict[int, str]) -> list[str]:
    """A note on the columns whose noise has a varying scale, if there are any."""
    uneven = [models[j] for j in models if is_location_scale(fits.mechanism(j))]
    caution = "A hidden common cause can look just like a varying spread."
    return [f"{listing(uneven, ' ')} {caution}"] * bool(uneven)
