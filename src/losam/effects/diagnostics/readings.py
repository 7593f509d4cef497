"""Where the table can be read in two ways, the effect is estimated under both."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.messages import listing
from losam.base.notices import Kind, Notices
from losam.effects.data.dataset import Dataset
from losam.effects.data.question import question_of
from losam.effects.data.reading import Source
from losam.effects.designs.base import Fit
from losam.effects.designs.choice import choose_design
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.estimators.inference import Interval, effect_of
from losam.effects.estimators.scales import linked
from losam.effects.study import Study
from losam.effects.tuning import MAX_READINGS_DISAGREEMENT, MAX_READINGS_ERROR_RATIO
from losam.tables.doubts import Doubt, Interpretation, account_of, options_of
from losam.tables.sheet import Field

MAX_TRIED_ALONE = 8  # doubts, to find the one that matters most


def check_readings(
    study: Study, fit: Fit, open_columns: frozenset[int], notices: Diagnosis
) -> None:
    """Withhold the estimate if the other readings of the doubts move it by a standard error."""
    data = fit.data
    names = data.table.names
    doubts = _doubts_that_count(fit, {names[k] for k in fit.adjusted | open_columns})
    if not doubts:
        return
    adjusted = fit.adjusted | {
        k for k in open_columns if any(names[k] in d.columns for d in doubts)
    }
    estimate = fit.estimate
    if adjusted != fit.adjusted:
        estimate = study.estimate(adjusted, data.question.estimand())
    taken = effect_of(estimate)

    def disagreement(some: Sequence[Doubt]) -> float:
        """Return it as a multiple of what is tolerated."""
        other = _effect_if_otherwise(data, some, [names[k] for k in adjusted])
        if other is None:
            return math.inf
        apart = linked(other.value, data.question.scale) - linked(taken.value, data.question.scale)
        errors = np.array([taken.standard_error, other.standard_error]).clip(1e-300)
        ratio = errors.max() / errors.min() / MAX_READINGS_ERROR_RATIO
        return float(max(abs(apart) / errors[0] / MAX_READINGS_DISAGREEMENT, ratio))

    if disagreement(doubts) <= 1:
        for doubt in doubts:
            text = (
                f"{doubt.finding} That was read as {doubt.taken.meaning}. Read as"
                f" {doubt.other.meaning}, it gives the same effect within a standard error"
            )
            notices.note(doubt.kind, text, doubt.columns)
        return
    suspects = sorted(doubts, key=lambda doubt: -doubt.fraction)[:MAX_TRIED_ALONE]
    doubt = max(suspects, key=lambda one: disagreement([one])) if len(doubts) > 1 else doubts[0]
    text = (
        f"{doubt.finding} The effect depends on whether that is {doubt.taken.meaning} or"
        f" {doubt.other.meaning}."
    )
    if doubt.substitutes:
        text += (
            " Use a Tobit model, or recode the column as whether it is beyond the limit, or supply"
            " the measured values."
        )
        notices.withhold(Obstacle(doubt.kind, text), doubt.columns)
        return
    choices = {
        way.meaning: options_of([way], data.request.reading) for way in (doubt.taken, doubt.other)
    }
    notices.withhold(Obstacle(doubt.kind, text, choices=choices), doubt.columns)


def _doubts_that_count(fit: Fit, covariates: set[Any]) -> list[Doubt]:
    """Return the doubts about rows, or about a column whose reading could bias the estimate."""
    data = fit.data
    ends = {data.treatment_name, data.outcome_name}
    doubts = []
    for doubt in data.source.doubts:
        column = next(iter(doubt.columns), None)
        if doubt.kind is Kind.COUNTS:
            counts = column not in {*ends, *data.request.before}
        elif column in ends:
            counts = not doubt.is_amount_ruled_out
        else:
            counts = column is None or (column in covariates and not fit.design.randomised)
        if counts:
            doubts.append(doubt)
    for k in (data.question.treatment, data.question.outcome):
        if (field := data.table.sheet.fields[k]).limits:
            doubts.append(_limits_doubt(field))
    return doubts


def note_settled_codes(data: Dataset, used: set[Any], notices: Notices) -> None:
    """Say which values of the columns in use were made missing, where no check has said so."""
    for doubt in data.source.doubts:
        is_said = any(notice.text.startswith(doubt.finding) for notice in notices)
        if "missing" in doubt.taken.options and set(doubt.columns) <= used and not is_said:
            notices.note(doubt.kind, account_of([doubt]), doubt.columns)


def _limits_doubt(field: Field) -> Doubt:
    """A value under a limit may be as low as 0, and one over a limit is tried at twice that."""
    middle = np.median(np.unique(field.values[~np.isnan(field.values)]))
    beyond = {limit: limit + abs(limit) * (1 if limit > middle else -1) for limit in field.limits}
    limits = listing(f"{limit:g}" for limit in sorted(field.limits))
    return Doubt(
        Kind.UNITS,
        f"Some cells of {field.name!r} give only a limit ({limits}).",
        Interpretation("a value at the limit", {}),
        Interpretation("a value far beyond it", {}),
        (field.name,),
        substitutes=beyond,
    )


def _effect_if_otherwise(
    data: Dataset, doubts: Sequence[Doubt], adjusted: list[Any]
) -> Interval | None:
    """Return the effect of the same change under the doubts' other readings, if there is one."""
    options = options_of((doubt.other for doubt in doubts), data.request.reading)
    request = replace(
        data.request, reading=replace(data.request.reading, **options), change=data.change_values
    )
    try:
        source = _with_substitutes(
            data.source.reread(request.reading) if options else data.source, doubts
        )
        table = source.table
        design = choose_design(table, request)
        question = question_of(table, request, design.requirements, Diagnosis())
        study = Study(Dataset(source, question, request, design.requirements), design)
        kept = frozenset(k for k, name in enumerate(table.names) if name in adjusted)
        return effect_of(study.estimate(kept, question.estimand()))
    except ValueError:  # the question has no answer when it is read so
        return None


def _with_substitutes(source: Source, doubts: Sequence[Doubt]) -> Source:
    table = source.table
    values = table.values.copy()
    for doubt in doubts:
        for value, substitute in doubt.substitutes.items():
            k = table.place_of(doubt.columns[0])
            values[table.values[:, k] == value, k] = substitute
    return source._replace(table=replace(table, values=values))
