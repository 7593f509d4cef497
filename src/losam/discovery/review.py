"""From a search's edges to those that are shown, and what is said of the rest."""

from dataclasses import replace

import numpy as np

from losam.data.tables.table import Table
from losam.discovery.confidence import confidence
from losam.discovery.design import Design
from losam.discovery.edges import Edge
from losam.discovery.hidden import Pair, rests_on_spread
from losam.discovery.mechanisms import Mechanisms
from losam.discovery.stability import Stability
from losam.messages import listing
from losam.numerics.arrays import Bools

LEAST_STRENGTH = 0.0005  # what prints as 0


def grounds(
    fits: Mechanisms, confounded: list[Pair], d: int
) -> list[tuple[float, int, bool, float, bool]]:
    """What each edge's confidence is worked out from."""
    misfit = len({j for pair in confounded for j in pair}) / d
    return [
        (
            fits.margins[e.cause, e.effect],
            len(fits.shuffle),
            (min(e.cause, e.effect), max(e.cause, e.effect)) in confounded,
            misfit,
            rests_on_spread(fits, (e.cause, e.effect), d),
        )
        for e in fits.edges
    ]


def rated(fits: Mechanisms, confounded: list[Pair], d: int) -> list[Edge]:
    if not fits.own:
        return fits.edges
    return [
        replace(e, confidence=confidence(*own))
        for e, own in zip(fits.edges, grounds(fits, confounded, d), strict=True)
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


def gross_error_notes(table: Table, gross: Bools) -> list[str]:
    found = [
        f"{name!r} on {table.sheet.where(rows)}"
        for name, rows in zip(table.names, gross.T, strict=True)
        if rows.any()
    ]
    return [
        "far from all other values, so treated as gross errors and left out of the fits:"
        f" {listing(found, '; ', 20)}"
    ] * bool(found)


def spread_notes(fits: Mechanisms, models: dict[int, str]) -> list[str]:
    mechanisms = {j: fits.families[j].fit for j in models}
    uneven = [models[j] for j, own in mechanisms.items() if own and own.fit.log_scale is not None]
    caution = "A hidden common cause can look just like a varying spread."
    return [f"{listing(uneven, ' ')} {caution}"] * bool(uneven)
