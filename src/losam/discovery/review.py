"""From a search's edges to those that are shown, and what is said of the rest."""

from dataclasses import replace

import numpy as np

from losam.base.arrays import Bools
from losam.base.messages import listing
from losam.discovery.confidence import confidence
from losam.discovery.edges import Edge
from losam.discovery.hidden import Pair, rests_on_spread
from losam.discovery.mechanisms import is_location_scale
from losam.discovery.stability import Stability
from losam.methods.design import Design
from losam.methods.refined.model import FittedModel
from losam.tables.table import Table

LEAST_STRENGTH = 0.0005  # what prints as 0


def grounds(
    fits: FittedModel, edges: list[Edge], confounded: list[Pair], d: int
) -> list[tuple[float, int, bool, float, bool]]:
    """What each edge's confidence is worked out from."""
    misfit = len({j for pair in confounded for j in pair}) / d
    return [
        (
            fits.score_differences[e.cause, e.effect],
            fits.n,
            (min(e.cause, e.effect), max(e.cause, e.effect)) in confounded,
            misfit,
            rests_on_spread(fits, (e.cause, e.effect), d),
        )
        for e in edges
    ]


def rated(fits: FittedModel, edges: list[Edge], confounded: list[Pair], d: int) -> list[Edge]:
    return [
        replace(e, confidence=confidence(*own))
        for e, own in zip(edges, grounds(fits, edges, confounded, d), strict=True)
    ]


def worth_showing(
    edges: list[Edge], design: Design, shares: Stability | None, labels: list[str], notes: list[str]
) -> list[Edge]:
    kept, left = [], []
    for e in edges:
        idle = e.strength < LEAST_STRENGTH
        if design.constraints and design.constraints.required[e.cause, e.effect]:
            kept.append(replace(e, strength=np.nan) if idle else e)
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


def outlier_notes(table: Table, outliers: Bools) -> list[str]:
    found = [
        f"{name!r} on {table.sheet.where(rows)}"
        for name, rows in zip(table.names, outliers.T, strict=True)
        if rows.any()
    ]
    return [
        "far from all other values, so treated as gross errors and left out of the fits:"
        f" {listing(found, '; ', 20)}"
    ] * bool(found)


def spread_notes(fits: FittedModel, models: dict[int, str]) -> list[str]:
    uneven = [models[j] for j in models if is_location_scale(fits.mechanism(j))]
    caution = "A hidden common cause can look just like a varying spread."
    return [f"{listing(uneven, ' ')} {caution}"] * bool(uneven)
