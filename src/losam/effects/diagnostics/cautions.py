"""The notes and warnings on one estimate, in plain words."""

from collections.abc import Collection

import numpy as np

from losam.base.messages import listing, option, plural
from losam.base.notices import Kind, Notices
from losam.effects.data.dataset import MAX_ANALYSED_ROWS
from losam.effects.data.design import Design
from losam.effects.data.typed_values import value_text
from losam.effects.estimators import inference
from losam.effects.estimators.estimate import Estimate
from losam.effects.study import Study
from losam.effects.tuning import (
    MAX_AUTOCORRELATION,
    MAX_POSITIVITY_VIOLATIONS,
    MAX_TREATMENT_R2,
    MAX_VARIANCE_FROM_ONE_ROW,
    MIN_AUTOCORRELATION_Z,
    MIN_CLUSTERS,
    MIN_EFFECTIVE_CLUSTERS,
    MIN_EVENTS_CONTINUOUS,
    MIN_EVENTS_PER_ARM,
    MIN_ROWS_PER_COVARIATE,
    MIN_SAMPLE_SIZE,
    MIN_WITHIN_VARIANCE,
)
from losam.tables.cleaning.identifiers import TIME, words_of


def warn_of_support(
    study: Study, adjusted: Collection[int], found: Estimate, notices: Notices
) -> None:
    """Warn if the data do not reach as far as the question."""
    question = study.question
    field = study.table.sheet.fields[question.treatment]
    t = study.treatment[study.measured]

    def warn(text: str) -> None:
        notices.warn(Kind.OVERLAP, text, [field.name])

    cause = repr(field.name)
    first, second = study.change_texts
    low, high = np.quantile(t, [0.005, 0.995])
    ends = zip(question.change, study.change_texts, strict=True)
    outside = [text for value, text in ends if not low <= value <= high]
    if outside and not question.is_discrete:
        warn(
            f"The change to or from {' and '.join(outside)} lies outside the data: {cause} is"
            f" nearly always between {value_text(field, low)} and {value_text(field, high)}. The"
            " answer is an extrapolation, which its interval does not allow for."
        )
    for k in study.columns.strata(adjusted)[1]:
        name = study.table.names[k]
        warn(
            f"Rows with the same {name!r} all have the same {cause}, so their effects cannot be"
            f" told apart, and {name!r} is not adjusted for. If it names clusters that were"
            f" treated whole, give {option('unit', name)} in its place."
        )
    within_units = max(study.within_variance_fraction(study.fixed_effects), MIN_WITHIN_VARIANCE)
    determined = 1 - (1 - found.overlap.treatment_r2) / within_units
    if determined > MAX_TREATMENT_R2:
        warn(
            f"The adjusted columns all but determine {cause} ({determined:.0%} of"
            " its variance), so little is left to show its own effect. Check that none of them is a"
            " copy or a result of it."
        )
    if found.overlap.violations > MAX_POSITIVITY_VIOLATIONS and not outside:
        text = (
            f"The rows with {cause} at {first} and at {second} do not overlap:"
            f" {found.overlap.violations:.0%} of the rows have hardly any like them to be compared"
            " with. For those the answer is an extrapolation, which its interval does not allow"
            " for."
        )
        if len(np.unique(t)) == 2 and not question.among_treated and question.adopted is None:
            text += f" {option('among', 'treated')} may be better supported."
        warn(text)


def note_strata(study: Study, adjusted: Collection[int], notices: Notices) -> None:
    """Say how units count, and within what the rows are compared."""
    cause = study.table.names[study.question.treatment]
    if unit := study.table.sheet.roles.get("unit"):
        text = f"the interval is clustered by {unit.name!r}, of which there are"
        notices.note(Kind.CLUSTERS, f"{text} {study.clusters.max() + 1:,}", [unit.name])
        varying = study.varying_levels(study.clusters)
        if varying and not study.within_units and study.request.reading.adjusts("levels"):
            notices.warn(
                Kind.CLUSTERS,
                f"{cause!r} varies within only {varying} {plural('unit', varying)}, too few to"
                " compare within them. Units are compared with one another instead, so what"
                " differs between them may confound.",
                [unit.name],
            )
    for name, level in study.strata_names(adjusted).items():
        varying = study.varying_levels(level)
        count = len(np.unique(level[study.measured]))
        text = (
            f"rows are compared within each {name!r}; {cause!r} varies in {varying:,} of {count:,}"
        )
        notices.note(Kind.BASELINES, text, [name])
        if 2 * varying < count and study.question.design is not Design.TRIAL:
            notices.warn(
                Kind.OVERLAP,
                f"{cause!r} varies within only {varying:,} of the {count:,} values of {name!r}. The"
                " answer rests on those, and the others may respond differently.",
                [name],
            )


def warn_of_precision(study: Study, columns: int, found: Estimate, notices: Notices) -> None:
    """Warn if the interval may be too narrow. So many `columns` were adjusted for."""

    def warn(text: str) -> None:
        notices.warn(Kind.PRECISION, text)

    sheet = study.table.sheet
    clustered = "unit" in sheet.roles
    influence = found.means.influence[:, 1] - found.means.influence[:, 0]
    n = int(np.sum(~np.isnan(found.outcome)))
    units = found.clusters.max() + 1
    if n < max(MIN_SAMPLE_SIZE, MIN_ROWS_PER_COVARIATE * columns):
        warn(f"With only {n} rows, and {columns} columns to adjust for, the interval is rough.")
    elif np.max(influence**2) > MAX_VARIANCE_FROM_ONE_ROW * influence @ influence:
        row = sheet.where(found.rows[np.argmax(influence**2)])
        warn(f"The answer leans heavily on {row}. Check that it holds no wrong entry.")
    if inference.effective_clusters(found) < MIN_EFFECTIVE_CLUSTERS:
        what = "units" if clustered else "rows"
        warn(
            f"The comparison rests on very few {what}, as when one is far larger than the rest or"
            " is the only one treated. Their noise cannot be measured, so the interval assumes that"
            f" it is like that of the other {what}. If not, no interval is possible."
        )
    elif clustered and units < MIN_CLUSTERS:
        warn(f"With only {units} units, the clustered interval is rough.")
    events = inference.min_event_count(found)
    if events < (MIN_EVENTS_PER_ARM if found.estimand.is_discrete else MIN_EVENTS_CONTINUOUS):
        where = " at one of the two levels" if found.estimand.is_discrete else ""
        outcome = study.table.names[study.question.outcome]
        warn(
            f"There are few events: {outcome!r} differs from its commonest value in only {events}"
            f" {plural('row', events)}{where}. So the interval is rough."
        )
    if not clustered and _neighbours_are_alike(study, found, influence):
        warn(
            "Neighbouring rows are alike. Unless the file is merely sorted, the interval is too"
            f" narrow: if the rows come in groups, give {option('unit')}."
        )


def _neighbours_are_alike(study: Study, found: Estimate, influence: np.ndarray) -> bool:
    """Whether the rows' influence persists down a file that no column but a time sorts."""
    table = study.table
    places = table.sheet.places[found.rows]
    if len(np.unique(places)) < len(places):  # a row stands for several
        return False
    in_file = np.argsort(places)
    for name, column in zip(table.names, table.values.T, strict=True):
        moves = np.diff(column[found.rows[in_file]])
        timeless = not words_of(name) & TIME and name not in study.source.dates
        if timeless and (np.all(moves >= 0) or np.all(moves <= 0)):
            return False
    ordered = influence[in_file]
    alike = ordered[1:] @ ordered[:-1] / (ordered @ ordered or 1.0)
    return bool(alike > max(MAX_AUTOCORRELATION, MIN_AUTOCORRELATION_Z / np.sqrt(len(places))))


def note_rows(study: Study, notices: Notices) -> None:
    """Say which rows were left out."""
    if len(study.outliers):
        notices.note(
            Kind.OUTLIERS,
            f"left out {study.table.sheet.where(study.outliers)}, where the cause is far from all"
            f" its other values (see {option('keep', ['outliers'])})",
        )
    if len(study.places) + len(study.outliers) < len(study.table.values):
        notices.note(Kind.DROPPED, f"used a random {MAX_ANALYSED_ROWS:,} of the rows")


def warn_of_clusters(study: Study, adjusted: Collection[int], notices: Notices) -> None:
    """Warn if rows seem to share a unit that is neither named nor adjusted for."""
    names = study.table.names
    used = {names[k] for k in (*adjusted, study.question.treatment, study.question.outcome)}
    for notice in study.table.notices.of_kind(Kind.CLUSTERS):
        key, *alike = notice.columns
        if key not in used:
            notices.warn(
                Kind.CLUSTERS,
                f"Rows with the same {key!r} are alike in {listing(map(repr, alike), most=3)}. If"
                " it names units that were measured repeatedly, the interval is too narrow: give"
                f" {option('unit', key)}.",
                notice.columns,
            )
