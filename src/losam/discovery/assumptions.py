"""Checks of what the methods assume. docs/discover.md gives their error rates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import chdtrc, xlogy

from losam.base.arrays import standardise
from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices, Severity
from losam.discovery.checks import Checks
from losam.discovery.edges import Edge
from losam.discovery.mechanisms import is_location_scale
from losam.discovery.series import hidden_levels, missed_lags, serial_dependence, varying_links
from losam.discovery.stored import Check  # noqa: F401 - the oldest pickles name it here
from losam.methods.refined.assessment import Assessment
from losam.methods.refined.edge_probabilities import DECIDED, UNDECIDED
from losam.methods.refined.model import FittedModel
from losam.methods.refined.residual_dependence import ResidualDependence, unlinked_dependent
from losam.numerics.contingency import bin_codes
from losam.tables.table import Table

MIN_RELIABLE_ROWS = 100  # under which the whole graph is in doubt
CLOSURE = 0.1  # of a part's variance, under which that of the sum shows a composition
MAX_TESTED_COLUMNS = 50  # columns with missing values, that are checked against every other
ALPHA_CHECK = 0.001  # of each check, shared out over its tests
MAX_DISCRETE_VALUES = 20  # up to which a column is too coarse for a method that assumes a density
FLAT_KURTOSIS = -0.85  # excess kurtosis under which noise is nearer to uniform, which has -1.2
NEARLY_EQUAL = 0.999  # the strength from which a linear edge joins two copies
NARROW_MARGIN = 0.08  # nats a row over its reversal, under which a varying spread may have misled


def check_assumptions(
    table: Table,
    names: Sequence[str],
    fits: FittedModel,
    edges: list[Edge],
    dependence: ResidualDependence,
    assessment: Assessment | None,
    checks: Checks,
) -> None:
    """Run the checks that apply to this data set. `names` are the design's."""
    bidirected = assessment.bidirected if assessment else []
    named = {frozenset(pair) for pair in (*dependence.on_residual, *bidirected)}
    compositions = _near_compositions(table, fits)
    copies = [
        (e.cause, e.effect)
        for e in edges
        if e.linear and e.strength > NEARLY_EQUAL and e.cause < len(table.names)
    ]
    for members in (*compositions, *copies, *dependence.on_cause):
        checks.doubt(members, members)
    _doubt_by_reading(table, checks)
    found = {
        Kind.NEARLY_EQUAL: [f"{names[i]} and {names[j]}" for i, j in copies],
        Kind.FEW_ROWS: [str(len(table.values))] if len(table.values) < MIN_RELIABLE_ROWS else [],
        Kind.COMPOSITION: [" + ".join(names[k] for k in parts) for parts in compositions],
        Kind.UNLINKED: [
            f"{names[i]} and {names[j]}"
            for i, j in unlinked_dependent(fits, len(table.names))
            if frozenset((i, j)) not in named
        ],
        Kind.RESIDUAL_ON_CAUSE: [f"{names[i]} → {names[j]}" for i, j in dependence.on_cause],
        Kind.RESIDUAL_ON_RESIDUAL: [
            f"{names[i]} and {names[j]}" for i, j in dependence.on_residual
        ],
        Kind.LINEAR_GAUSSIAN: [
            f"{names[e.cause]} and {names[e.effect]}"
            for e in edges
            if e.linear
            and e.verdict == UNDECIDED
            and _is_gaussian(fits, e.cause)
            and _is_gaussian(fits, e.effect)
        ],
    }
    if assessment:
        narrow = [e for e in edges if _rests_on_spread(e, assessment, fits)]
        found[Kind.SPREAD] = [f"{names[e.cause]} → {names[e.effect]}" for e in narrow]
        for edge in narrow:
            checks.doubt([edge.cause], [edge.effect])
    else:
        counts = [len(np.unique(column)) for column in table.values.T]
        limit = min(MAX_DISCRETE_VALUES, len(table.values) // 2)
        found[Kind.FEW_VALUES] = [f"{names[j]} ({k})" for j, k in enumerate(counts) if k <= limit]
    if np.isnan(table.values).any():
        found[Kind.MISSING] = _missing_by_others(table, names, checks)
    for kind, findings in found.items():
        checks.add(kind, findings)


def check_row_order(
    table: Table,
    names: Sequence[str],
    fits: FittedModel,
    lags: int,
    notices: Notices,
    checks: Checks,
) -> None:
    """Check for serial dependence and too few lags. A sorted file only gets a note."""
    if len(np.unique(table.sheet.places)) < len(table.values):  # a row stands for several
        return
    alike, keys = serial_dependence(table, fits)
    if keys:
        columns = [table.names[j] for j in keys]
        notices.detail(
            Kind.ROW_ORDER, f"the rows are sorted by {listing(map(repr, columns))}", columns
        )
    measured = any(len(np.unique(table.values[:, j])) > MAX_DISCRETE_VALUES for j in alike)
    # A few levels in runs are how the file was put together.
    if alike and not lags and not measured:
        columns = [table.names[j] for j in alike]
        notices.detail(
            Kind.ROW_ORDER, f"the rows come in runs of {listing(map(repr, columns))}", columns
        )
        alike = []
    checks.add(Kind.TIME_SERIES, [names[j] for j in alike])
    checks.doubt(alike, alike)
    if lags:
        missed = missed_lags(table, fits, lags)
        findings = [f"{names[j]} follows {names[i]} by {k} steps" for j, (i, k) in missed.items()]
        longest = max((k for _, k in missed.values()), default=lags)
        checks.add(Kind.LAGS, findings, more=option("lags", longest))
        varying = varying_links(table, fits)
        checks.add(Kind.VARYING_LINK, [f"{names[i]} and {names[j]}" for i, j in varying])
        levelled = hidden_levels(table, fits, lags)
        if "unit" in table.sheet.roles:
            checks.add(Kind.UNIT_LEVELS, [names[j] for j in levelled])
        checks.doubt([*missed, *levelled])


def _doubt_by_reading(table: Table, checks: Checks) -> None:
    """Doubt the arrows at a column with two readings, and among those that share a unit or a
    drift."""
    checks.doubt(list(map(table.names.index, table.doubted)))
    for notice in table.notices.of_kind(Kind.CLUSTERS, Kind.DRIFT, Kind.FILLED).of_severity(
        Severity.WARNING
    ):
        columns = [k for k, name in enumerate(table.names) if name in notice.columns]
        checks.doubt(columns, None if notice.kind is Kind.FILLED else columns)


def _rests_on_spread(edge: Edge, assessment: Assessment, fits: FittedModel) -> bool:
    """Whether a narrow margin and a varying spread decide it, as a hidden cause's might."""
    evidence = assessment.evidence[edge.cause, edge.effect]
    narrow = evidence.margin < NARROW_MARGIN * evidence.rows
    return edge.verdict == DECIDED and narrow and is_location_scale(fits.mechanism(edge.effect))


def _near_compositions(table: Table, fits: FittedModel) -> list[list[int]]:
    """The sums of a column and its parents that hardly vary, though by more than rounding."""
    found = []
    for j in range(d := len(table.names)):
        parts = sorted([j, *(i for i in fits.parents(j) if i < d and not table.levels[i])])
        X = table.values[:, parts][~np.isnan(table.values[:, parts]).any(axis=1)]
        if len(parts) > 2 and len(X) and X.sum(axis=1).var() < CLOSURE * X[:, parts.index(j)].var():
            found.append(parts)
    return found


def _is_gaussian(fits: FittedModel, j: int) -> bool:
    """Normality is not rejected, and at any sample size it is likelier than uniformity."""
    mechanism = fits.mechanism(j)
    if not mechanism or not mechanism.is_additive:
        return False
    z = standardise(mechanism.noise.residual())
    skew = np.mean(z**3)
    excess = np.mean(z**4) - 3
    jarque_bera = len(z) * (skew**2 / 6 + excess**2 / 24)
    # A uniform with the Gaussian's entropy has this range, which a small sample falls short of.
    flat_range = np.sqrt(2 * np.pi * np.e) * min(1, 0.8 + len(z) / 500)
    rejected = not np.exp(-jarque_bera / 2) > ALPHA_CHECK
    return bool(not rejected and excess > FLAT_KURTOSIS and np.ptp(z) > flat_range)


def _missing_by_others(table: Table, names: Sequence[str], checks: Checks) -> list[str]:
    is_missing = np.isnan(table.values)
    incomplete = np.flatnonzero(is_missing.sum(axis=0) >= 10).tolist()[:MAX_TESTED_COLUMNS]
    found = []
    for k, column in enumerate(table.values.T):
        observed = ~is_missing[:, k]
        few = table.levels[k] or len(np.unique(column[observed])) <= 6
        groups = np.unique(
            column[observed] if few else bin_codes(column[observed]), return_inverse=True
        )[1]
        found += [(_p_value(is_missing[observed, j], groups), j, k) for j in incomplete]
    clear = sorted(test for test in found if test[0] < ALPHA_CHECK / len(found))
    checks.doubt({j for _, j, _ in clear})
    return [
        f"whether {names[j]} is missing depends on"
        f" {listing([names[k] for _, i, k in clear if i == j], most=3)}"
        for j in sorted({j for _, j, _ in clear})
    ]


def _p_value(missing: Any, groups: Any) -> float:
    """The likelihood ratio test of one rate for all groups."""

    def likelihood(hits: Any, sizes: Any) -> float:
        return float(np.sum(xlogy(hits, hits / sizes) + xlogy(sizes - hits, 1 - hits / sizes)))

    hits = np.bincount(groups, missing)
    sizes = np.bincount(groups)
    gain = likelihood(hits, sizes) - likelihood(hits.sum(), sizes.sum())
    return float(chdtrc(len(sizes) - 1, max(2 * gain, 0))) if len(sizes) > 1 else 1.0
