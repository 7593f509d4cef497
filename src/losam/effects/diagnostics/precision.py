"""Signs that a confidence interval may be too narrow."""

import numpy as np

from losam.base.messages import counted, option
from losam.base.notices import Kind
from losam.effects.designs.base import Fit
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.estimators import inference
from losam.effects.tuning import (
    MAX_AUTOCORRELATION,
    MAX_TOLERATED_AUTOCORRELATION,
    MAX_VARIANCE_FROM_ONE_ROW,
    MIN_AUTOCORRELATION_Z,
    MIN_CLUSTERS,
    MIN_EFFECTIVE_CLUSTERS,
    MIN_EVENTS_CONTINUOUS,
    MIN_EVENTS_PER_ARM,
    MIN_ROWS_PER_COVARIATE,
    MIN_SAMPLE_SIZE,
)
from losam.tables.cleaning.identifiers import TIME, words_of

MAX_MOVES_AGAINST_SORTING = 0.1  # fraction of the rows, where the outcome is sorted within groups


def check_precision(fit: Fit, notices: Diagnosis) -> None:
    """Warn of few observations, clusters or events, an influential row, or autocorrelation."""
    data = fit.data
    columns = len(fit.adjusted)
    sheet = data.table.sheet
    clustered = bool(data.clustered_by)
    influence = fit.estimate.means.influence[:, 1] - fit.estimate.means.influence[:, 0]
    n = int(np.sum(fit.analysed))
    units = fit.estimate.clusters.max() + 1
    if n < max(MIN_SAMPLE_SIZE, MIN_ROWS_PER_COVARIATE * columns):
        notices.warn(
            Kind.FEW_ROWS,
            f"With only {n} observations and {counted(columns, 'covariate')}, the confidence"
            " interval is only approximate.",
        )
    elif np.max(influence**2) > MAX_VARIANCE_FROM_ONE_ROW * influence @ influence:
        row = sheet.where(fit.estimate.rows[np.argmax(influence**2)])
        notices.warn(
            Kind.INFLUENTIAL_ROW,
            f"The estimate depends heavily on {row}. Check that it holds no wrong entry.",
        )
    if inference.effective_clusters(fit.estimate) < MIN_EFFECTIVE_CLUSTERS:
        what = "units" if clustered else "rows"
        notices.warn(
            Kind.FEW_CLUSTERS,
            f"The comparison rests on very few {what}, as when one is far larger than the rest or"
            " is the only one treated. Their variance cannot be estimated, so the confidence"
            f" interval assumes that it equals that of the other {what}. If not, no valid interval"
            " exists.",
        )
    elif clustered and units < MIN_CLUSTERS:
        notices.warn(
            Kind.FEW_CLUSTERS,
            f"With only {units} clusters, the confidence interval is only approximate.",
        )
    events = inference.min_event_count(fit.estimate)
    if events < (
        MIN_EVENTS_PER_ARM if fit.estimate.estimand.is_discrete else MIN_EVENTS_CONTINUOUS
    ):
        where = " of one arm" if fit.estimate.estimand.is_discrete else ""
        outcome = data.outcome_name
        notices.warn(
            Kind.FEW_EVENTS,
            f"There are few events: {outcome!r} differs from its commonest value in only"
            f" {counted(events, 'row')}{where}. The confidence interval is only approximate.",
        )
    autocorrelation = 0.0 if clustered or data.unit else _autocorrelation(fit, influence)
    text = (
        "Neighbouring rows are correlated. Unless the file is merely sorted, the confidence"
        f" interval is too narrow: give as {option('cluster')} a column that marks the groups, or"
        " long runs of time."
    )
    if autocorrelation > max(MAX_TOLERATED_AUTOCORRELATION, MIN_AUTOCORRELATION_Z / np.sqrt(n)):
        notices.withhold(Obstacle(Kind.TIME_SERIES, text))
    elif autocorrelation > max(MAX_AUTOCORRELATION, MIN_AUTOCORRELATION_Z / np.sqrt(n)):
        notices.warn(Kind.TIME_SERIES, text)


def _autocorrelation(fit: Fit, influence: np.ndarray) -> float:
    """Return the influence function's autocorrelation, or 0 in a file that is sorted."""
    table = fit.data.table
    places = table.sheet.places[fit.estimate.rows]
    if len(np.unique(places)) < len(places):  # a row stands for several
        return 0.0
    in_file = np.argsort(places)
    for name, column in zip(table.names, table.values.T, strict=True):
        moves = np.diff(column[fit.estimate.rows[in_file]])
        timeless = not words_of(name) & TIME and name not in fit.data.source.dates
        if timeless and (np.all(moves >= 0) or np.all(moves <= 0)):
            return 0.0
    moves = np.diff(fit.estimate.outcome[in_file])
    if min(np.mean(moves > 0), np.mean(moves < 0)) < MAX_MOVES_AGAINST_SORTING:
        return 0.0
    ordered = influence[in_file]
    return float(ordered[1:] @ ordered[:-1] / (ordered @ ordered or 1.0))
