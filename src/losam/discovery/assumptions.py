"""Checks of what the methods assume, in plain words. docs/discover.md gives their error rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc, ndtri, xlogy

from losam.base.arrays import standardise
from losam.base.messages import listing, option
from losam.discovery.edges import Edge
from losam.discovery.mechanisms import is_location_scale
from losam.methods.refined.assessment import Assessment
from losam.methods.refined.edge_probabilities import DECIDED, UNDECIDED
from losam.methods.refined.model import FittedModel
from losam.methods.refined.residual_dependence import ResidualDependence, unlinked_dependent
from losam.numerics.contingency import bin_codes
from losam.tables.table import Table

FEW_ROWS = 100  # under which the whole graph is in doubt
TESTED = 50  # columns with gaps that are checked against every other
LEVEL = 0.001  # of each check, shared out over its tests
FEW_VALUES = 20  # up to which a column is too coarse for a method that assumes a density
AUTOCORRELATION = 0.2  # of neighbouring rows, from which they are said to be alike
NARROW_MARGIN = 0.08  # nats a row over its reversal, under which a varying spread may have misled

# For each check: what it looks for, and what it says of a list of findings.
CHECKS = {
    "few-rows": (
        "",
        (
            "With only {} rows, weak links are missed, some are chance, and few directions can be"
            " decided."
        ),
    ),
    "knowledge-links": (
        "",
        (
            "Your knowledge changed which columns are linked: {}. A lost link may still be real;"
            " require the edge if you know of it."
        ),
    ),
    "unlinked": (
        "Columns that stay dependent with no link",
        (
            "These columns have no link, yet stay strongly dependent given their causes: {}. A link"
            " or a hidden cause may be missing from the graph."
        ),
    ),
    "residual-on-cause": (
        "Scatter that the noise model cannot explain",
        (
            "The scatter around the fit still depends on the cause in: {}. There may be a hidden"
            " cause, or noise of a kind that no model fits. These edges may point the wrong way."
        ),
    ),
    "residual-on-residual": (
        "Signs of a hidden common cause",
        (
            "What the graph leaves unexplained is still related between: {}. They may share a"
            " hidden cause, one that is not in the table."
        ),
    ),
    "spread": (
        "Narrow margins under a varying spread",
        (
            "These edges win only narrowly, and their effect's spread varies: {}. A hidden common"
            " cause can look just the same."
        ),
    ),
    "linear-gaussian": (
        "Linear Gaussian edges, which hide their direction",
        (
            "A straight line with Gaussian scatter fits equally well both ways between: {}. The"
            " pair alone cannot show which is the cause."
        ),
    ),
    "knowledge": (
        "Prior knowledge that the data oppose",
        (
            "Your knowledge was obeyed, but without it the data plainly show: {}. Check that it is"
            " the right way round."
        ),
    ),
    "bidirected": (
        "",
        "A shared hidden cause explains these pairs better than an edge, so they get no arrow: {}.",
    ),
    "undirected": (
        "",
        "The method leaves these edges undirected, so the arrows given are arbitrary: {}.",
    ),
    "two-way": ("", "The method finds a link that may be a hidden common cause between: {}."),
    "few-values": (
        "Columns with too few values for this method",
        (
            "Few distinct values in: {}. This method assumes continuous measurements, so directions"
            " here are unreliable. The default method models them."
        ),
    ),
    "time-series": (
        "Rows that resemble their neighbours",
        (
            "Each row resembles the one before it in: {}. If the rows are a time series or repeated"
            " measurements, a shared trend can look like an edge: give {time} or {unit}, and"
            " {lags} or more of them. If"
            " the table is merely sorted, ignore this."
        ),
    ),
    "missing": (
        "Cells whose being missing depends on other columns",
        (
            "Cells are not missing completely at random: {}. The rows that remain are then a biased"
            " sample, which can add or hide edges."
        ),
    ),
}


@dataclass(frozen=True)
class Check:
    """One checked assumption, with a warning if it failed."""

    name: str
    subject: str
    warning: str | None


def check_assumptions(
    table: Table,
    names: Sequence[str],
    fits: FittedModel,
    edges: list[Edge],
    dependence: ResidualDependence,
    assessment: Assessment | None,
) -> list[Check]:
    """The checks that apply to this table. `names` are the design's."""
    bidirected = assessment.bidirected if assessment else []
    named = {frozenset(pair) for pair in (*dependence.on_residual, *bidirected)}
    found = {
        "few-rows": [str(len(table.values))] * (len(table.values) < FEW_ROWS),
        "unlinked": [
            f"{names[i]} and {names[j]}"
            for i, j in unlinked_dependent(fits, len(table.names))
            if frozenset((i, j)) not in named
        ],
        "residual-on-cause": [f"{names[i]} → {names[j]}" for i, j in dependence.on_cause],
        "residual-on-residual": [f"{names[i]} and {names[j]}" for i, j in dependence.on_residual],
        "linear-gaussian": [
            f"{names[e.cause]} and {names[e.effect]}"
            for e in edges
            if e.linear
            and e.verdict == UNDECIDED
            and _is_gaussian(fits, e.cause)
            and _is_gaussian(fits, e.effect)
        ],
    }
    if len(np.unique(table.sheet.places)) == len(table.values):  # no row stands for several
        found["time-series"] = _time_series(table, names, fits)
    if assessment:
        narrow = [e for e in edges if _rests_on_spread(e, assessment, fits)]
        found["spread"] = [f"{names[e.cause]} → {names[e.effect]}" for e in narrow]
    else:
        counts = [len(np.unique(column)) for column in table.values.T]
        limit = min(FEW_VALUES, len(table.values) // 2)
        found["few-values"] = [f"{names[j]} ({k})" for j, k in enumerate(counts) if k <= limit]
    if np.isnan(table.values).any():
        found["missing"] = _missing_by_others(table, names)
    return [warned(name, found[name]) for name in CHECKS if name in found]


def _rests_on_spread(edge: Edge, assessment: Assessment, fits: FittedModel) -> bool:
    """Whether a narrow margin and a varying spread decide it, as a hidden cause's might."""
    own = assessment.evidence[edge.cause, edge.effect]
    narrow = own.margin < NARROW_MARGIN * own.rows
    return edge.verdict == DECIDED and narrow and is_location_scale(fits.mechanism(edge.effect))


def warned(name: str, findings: list[str]) -> Check:
    """The check of that name, which fails if there are findings."""
    subject, words = CHECKS[name]
    options = {key: option(key) for key in ("lags", "time", "unit")}
    warning = words.format(listing(findings, "; "), **options) if findings else None
    return Check(name, subject, warning)


def _is_gaussian(fits: FittedModel, j: int) -> bool:
    """Normality is not rejected, and at any size of table it is likelier than a flat law."""
    mechanism = fits.mechanism(j)
    if not mechanism or not mechanism.is_additive:
        return False
    z = standardise(mechanism.noise.residual())
    skew, excess = np.mean(z**3), np.mean(z**4) - 3
    jarque_bera = len(z) * (skew**2 / 6 + excess**2 / 24)
    return bool(
        np.exp(-jarque_bera / 2) > LEVEL
        and excess > -0.85
        and np.ptp(z) > np.sqrt(2 * np.pi * np.e) * min(1, 0.8 + len(z) / 500)
    )


def _time_series(table: Table, names: Sequence[str], fits: FittedModel) -> list[str]:
    """With lags in the model, it is what they leave that must not persist."""
    (n, d), lagged = table.values.shape, table.steps is not None
    limit = max(AUTOCORRELATION, -ndtri(LEVEL / 2 / d) / np.sqrt(n))
    adjacent = np.diff(table.steps) == 1 if table.steps is not None else slice(None)
    as_given = table.values[np.argsort(table.sheet.places)]
    alike = []
    for j, column in enumerate(fits.residuals[:d, np.argsort(fits.rows)] if lagged else as_given.T):
        seen, ranks = ~np.isnan(column), np.zeros(n)
        ranks[seen] = standardise(
            np.searchsorted(np.sort(column[seen]), column[seen]).astype(float)
        )
        if abs(np.mean((ranks[1:] * ranks[:-1])[adjacent])) > limit * seen.mean():
            alike.append(names[j])
    return alike


def _missing_by_others(table: Table, names: Sequence[str]) -> list[str]:
    gaps = np.isnan(table.values)
    gappy = np.flatnonzero(gaps.sum(axis=0) >= 10).tolist()[:TESTED]
    found = []
    for k, column in enumerate(table.values.T):
        seen = ~gaps[:, k]
        few = table.levels[k] or len(np.unique(column[seen])) <= 6
        groups = np.unique(column[seen] if few else bin_codes(column[seen]), return_inverse=True)[1]
        found += [(_p_value(gaps[seen, j], groups), j, k) for j in gappy]
    clear = sorted(test for test in found if test[0] < LEVEL / len(found))
    return [
        f"whether {names[j]} is missing depends on"
        f" {listing([names[k] for _, i, k in clear if i == j], most=3)}"
        for j in sorted({j for _, j, _ in clear})
    ]


def _p_value(missing: Any, groups: Any) -> float:
    """The likelihood ratio test of one rate for all groups."""

    def likelihood(hits: Any, sizes: Any) -> float:
        return float(np.sum(xlogy(hits, hits / sizes) + xlogy(sizes - hits, 1 - hits / sizes)))

    hits, sizes = np.bincount(groups, missing), np.bincount(groups)
    gain = likelihood(hits, sizes) - likelihood(hits.sum(), sizes.sum())
    return float(chdtrc(len(sizes) - 1, max(2 * gain, 0))) if len(sizes) > 1 else 1.0
