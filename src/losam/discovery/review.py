"""From a search's edges to those that are shown, and what is said of the rest."""

from dataclasses import replace

import numpy as np

from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices
from losam.discovery.edges import Edge
from losam.discovery.mechanisms import is_location_scale
from losam.methods.design import Design
from losam.methods.refined.assessment import Assessment
from losam.methods.refined.edge_probabilities import GIVEN
from losam.methods.refined.model import MIN_PAIRED_ROWS, FittedModel
from losam.tables.table import Table


def rated(edge: Edge, assessment: Assessment | None, design: Design) -> Edge:
    """The edge with its probabilities, margin and verdict.

    Without an `assessment`, only knowledge can fix a direction.
    """
    ends = edge.cause, edge.effect
    if not assessment:
        fixed = design.constraints and not design.constraints.allowed()[ends[::-1]]
        return replace(edge, verdict=GIVEN) if fixed else edge
    probabilities = assessment.probabilities[ends]
    evidence = assessment.evidence[ends]
    margin = evidence.margin if np.isfinite(evidence.margin) else np.nan
    return replace(
        edge,
        confidence=probabilities.link * probabilities.direction,
        margin=margin,
        **probabilities._asdict(),
    )


def without_compositions(
    edges: list[Edge], table: Table, design: Design, labels: list[str], notices: Notices
) -> list[Edge]:
    """The edges but for those between parts of one composition, which arithmetic alone ties."""
    kept = []
    left = []
    names = dict(enumerate(table.names))
    for e in edges:
        required = design.constraints and design.constraints.required[e.cause, e.effect]
        ends = {names.get(e.cause), names[e.effect]}
        if not required and any(ends <= set(parts) for parts in table.compositions):
            left.append(f"{labels[e.cause]} – {labels[e.effect]} (tied as shares of one whole)")
        else:
            kept.append(e)
    if left:
        notices.note(Kind.LEFT_OUT_EDGES, f"edges left out: {listing(left)}")
    return kept


def note_outliers(table: Table, model: FittedModel, notices: Notices) -> None:
    """Name the cells which the fits left out, if there are any."""
    found = {
        name: f"{name!r} on {table.sheet.where(model.rows[rows])}"
        for name, rows in zip(table.names, model.outliers.T, strict=False)
        if rows.any()
    }
    if found:
        cells = listing(found.values(), "; ", 20)
        way = option("keep", ["outliers"])
        text = f"treated as outliers and left out of the fits: {cells} (see {way})"
        notices.note(Kind.OUTLIERS, text, found)


def note_incomparable(table: Table, notices: Notices) -> None:
    """Name the pairs of columns with too few rows in common for any link, if there are any."""
    seen = (~np.isnan(table.values)).astype(np.float32)
    pairs = np.argwhere(np.triu(seen.T @ seen < MIN_PAIRED_ROWS, 1))
    if len(pairs):
        names = table.names
        listed = listing((f"{names[i]!r} and {names[j]!r}" for i, j in pairs), "; ")
        text = f"too few rows in common, so these could not be compared: {listed}"
        notices.note(Kind.MISSING_VALUES, text, (names[k] for k in np.unique(pairs)))


def note_spreads(table: Table, fits: FittedModel, models: dict[int, str], notices: Notices) -> None:
    """Name the columns whose noise has a varying scale, if there are any."""
    if uneven := [j for j in models if is_location_scale(fits.mechanism(j))]:
        caution = "A hidden common cause can look just like a varying spread."
        text = f"{listing((models[j] for j in uneven), ' ')} {caution}"
        notices.detail(Kind.SPREAD, text, (table.names[j] for j in uneven))
