"""The notes and warnings on one estimate, in plain words."""

import numpy as np

from losam.base.messages import option, plural
from losam.base.notices import Kind, Notices
from losam.effects.designs.base import Fit
from losam.effects.estimators import inference
from losam.effects.tuning import (
    MAX_AUTOCORRELATION,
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


def check_precision(fit: Fit, notices: Notices) -> None:
    """Warn if the interval may be too narrow. So many `columns` were adjusted for."""
    data = fit.data
    columns = len(fit.adjusted)
    sheet = data.table.sheet
    clustered = "unit" in sheet.roles
    influence = fit.estimate.means.influence[:, 1] - fit.estimate.means.influence[:, 0]
    n = int(np.sum(fit.analysed))
    units = fit.estimate.clusters.max() + 1
    if n < max(MIN_SAMPLE_SIZE, MIN_ROWS_PER_COVARIATE * columns):
        notices.warn(
            Kind.FEW_ROWS,
            f"With only {n} rows, and {columns} columns to adjust for, the interval is rough.",
        )
    elif np.max(influence**2) > MAX_VARIANCE_FROM_ONE_ROW * influence @ influence:
        row = sheet.where(fit.estimate.rows[np.argmax(influence**2)])
        notices.warn(
            Kind.INFLUENTIAL_ROW,
            f"The answer leans heavily on {row}. Check that it holds no wrong entry.",
        )
    if inference.effective_clusters(fit.estimate) < MIN_EFFECTIVE_CLUSTERS:
        what = "units" if clustered else "rows"
        notices.warn(
            Kind.FEW_CLUSTERS,
            f"The comparison rests on very few {what}, as when one is far larger than the rest or"
            " is the only one treated. Their noise cannot be measured, so the interval assumes that"
            f" it is like that of the other {what}. If not, no interval is possible.",
        )
    elif clustered and units < MIN_CLUSTERS:
        notices.warn(
            Kind.FEW_CLUSTERS, f"With only {units} units, the clustered interval is rough."
        )
    events = inference.min_event_count(fit.estimate)
    if events < (
        MIN_EVENTS_PER_ARM if fit.estimate.estimand.is_discrete else MIN_EVENTS_CONTINUOUS
    ):
        where = " at one of the two levels" if fit.estimate.estimand.is_discrete else ""
        outcome = data.outcome_name
        notices.warn(
            Kind.FEW_EVENTS,
            f"There are few events: {outcome!r} differs from its commonest value in only {events}"
            f" {plural('row', events)}{where}. So the interval is rough.",
        )
    if not clustered and _neighbours_are_alike(fit, influence):
        notices.warn(
            Kind.TIME_SERIES,
            "Neighbouring rows are alike. Unless the file is merely sorted, the interval is too"
            f" narrow: if the rows come in groups, give {option('unit')}.",
        )


def _neighbours_are_alike(fit: Fit, influence: np.ndarray) -> bool:
    """Whether the rows' influence persists down a file that no column but a time sorts."""
    table = fit.data.table
    places = table.sheet.places[fit.estimate.rows]
    if len(np.unique(places)) < len(places):  # a row stands for several
        return False
    in_file = np.argsort(places)
    for name, column in zip(table.names, table.values.T, strict=True):
        moves = np.diff(column[fit.estimate.rows[in_file]])
        timeless = not words_of(name) & TIME and name not in fit.data.source.dates
        if timeless and (np.all(moves >= 0) or np.all(moves <= 0)):
            return False
    ordered = influence[in_file]
    alike = ordered[1:] @ ordered[:-1] / (ordered @ ordered or 1.0)
    return bool(alike > max(MAX_AUTOCORRELATION, MIN_AUTOCORRELATION_Z / np.sqrt(len(places))))
