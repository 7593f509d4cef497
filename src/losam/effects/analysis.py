"""From a table that has been read, and a question, to the record of its answer."""

from typing import Any

import numpy as np

import losam
from losam.base.messages import listing
from losam.base.notices import Gravity, Kind, Notices
from losam.base.progress import portion, report_progress
from losam.effects.adjustment.roles import AdjustmentSet, Roles, given_roles, warn_of_unadjusted
from losam.effects.adjustment.suggestion import Suggestion, suggested_roles
from losam.effects.adjustment.unknown_timing import over_open_roles
from losam.effects.data.design import Design
from losam.effects.data.question import question_of
from losam.effects.data.reading import Source
from losam.effects.data.request import Request
from losam.effects.data.typed_values import value_text
from losam.effects.diagnostics import cautions
from losam.effects.diagnostics.balance import balance_rows, overlap_rows
from losam.effects.diagnostics.design_notices import note_design
from losam.effects.diagnostics.missingness import note_gaps
from losam.effects.diagnostics.over_time import period_rows, risk_rows
from losam.effects.diagnostics.potential_outcomes import (
    curve_of,
    event_counts,
    mean_rows,
    rows_left_out,
)
from losam.effects.diagnostics.sensitivity import hidden_confounding
from losam.effects.diagnostics.subgroups import group_effects
from losam.effects.diagnostics.undeclared_designs import hint_at_designs
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.inference import effect_of
from losam.effects.record import RISK_UNIT, ColumnRole, Record
from losam.effects.study import Study
from losam.numerics.threads import threads
from losam.tables.table import Table

Fields = dict[str, Any]  # some of a record's


def answer(source: Source, request: Request, n_jobs: int | None) -> Record:
    """The record of the answer to the request."""
    table = source.table
    notices = Notices()
    question = question_of(table, request, notices)
    roles = given_roles(table, question, request)
    warn_of_unadjusted(table, request, notices)
    with threads(n_jobs):
        report_progress("preparing the columns")
        study = Study(source, question, request)
        hint_at_designs(study, notices)
        suggestion = Suggestion()
        if roles.open:
            with portion(0, 0.3):
                suggestion = suggested_roles(table, question, request)
        guess = roles.before | (roles.open & suggestion.before)
        best = study.estimate(guess, question.estimand(drawn=True))
        fields = _of_question(study) | _of_estimate(study, guess, best)
        fields |= _of_roles(table, roles, suggestion, notices)
        fields |= over_open_roles(study, roles, guess, best)._asdict()
        fields |= hidden_confounding(study, guess, best)._asdict()
        fields |= _of_design(study, guess, best, notices)
        _add_cautions(study, guess, best, notices)
    return Record(**fields, **_of_notices(table, notices))


def _of_question(study: Study) -> Fields:
    question = study.question
    request = study.request
    sheet = study.table.sheet
    outcome = sheet.fields[question.outcome]
    unit = "steps" if outcome.labels else outcome.unit
    risk_of = horizon = ""
    if question.event is not None:
        risk_of = value_text(outcome, question.event, exact=True)
        unit = RISK_UNIT
    if question.horizon is not None:
        horizon = value_text(sheet.roles["duration"], question.horizon, exact=True)
    return {
        "cause": request.cause,
        "outcome": request.outcome,
        "change": study.change_texts,
        "ends": tuple(map(float, question.change)),
        "among_treated": question.among_treated,
        "risk_of": risk_of,
        "unit": unit if question.scale == "difference" else "",
        "design": question.design.value,
        "scale": question.scale,
        "horizon": horizon,
        "settings": request.settings() | {"sha256": study.table.checksum},
        "version": losam.__version__,
    }


def _of_estimate(study: Study, adjusted: AdjustmentSet, found: Estimate) -> Fields:
    effect = effect_of(found)
    means = mean_rows(study, found)
    curve, levels = curve_of(study, means)
    within = list(study.strata_names(adjusted))
    compared = ~np.isnan(found.outcome)
    estimator = "weighting" if study.question.is_discrete and not within else "g-estimation"
    if study.question.design is Design.COHORTS:
        estimator = "cohorts"
    return {
        "estimate": effect.value,
        "interval": (effect.low, effect.high),
        "standard_error": effect.standard_error,
        "unadjusted": effect_of(study.unadjusted(study.question.estimand())).value,
        "adjusted_for": [study.table.names[k] for k in sorted(adjusted)],
        "means": means,
        "curve": curve,
        "levels": levels,
        "rows": int(compared.sum()),
        "events": event_counts(study, found),
        "left_out": rows_left_out(study, found),
        "balance": balance_rows(study, adjusted, found),
        "overlap": overlap_rows(study, found),
        "estimator": estimator,
        "within": within,
        "reweighted": estimator != "cohorts" and not compared.all(),
    }


def _of_roles(table: Table, roles: Roles, suggestion: Suggestion, notices: Notices) -> Fields:
    names = table.names
    if suggestion.confounded:
        text = "A hidden common cause explains the two better than any effect does."
        notices.warn(Kind.ROLES, text)
    for role, columns in (
        ("before", roles.open & suggestion.before),
        ("after", roles.open - suggestion.before),
    ):
        if guessed := [names[k] for k in sorted(columns)]:
            text = f"tried both ways, and by the graph {role}: {listing(guessed, most=50)}"
            notices.detail(Kind.ROLES, text, guessed)
    role_of = {k: role for role in ("before", "open", "after") for k in getattr(roles, role)}
    return {
        "roles": [ColumnRole(names[k], role_of[k], k not in roles.open) for k in sorted(role_of)],
        "implied": [names[k] for k in sorted(roles.implied)],
        "links": list(suggestion.links),
    }


def _of_design(study: Study, adjusted: AdjustmentSet, found: Estimate, notices: Notices) -> Fields:
    fields: Fields = {}
    if study.question.design is Design.COHORTS:
        fields["periods"] = period_rows(study, adjusted, notices)
    if study.question.horizon is not None:
        fields["risks"] = risk_rows(study, adjusted, found)
    note_design(study, adjusted, found, notices)
    if study.request.by is not None:
        by = study.table.place_of(study.request.by)
        fields["groups"], fields["groups_p_value"] = group_effects(study, by, adjusted, notices)
    return fields


def _add_cautions(study: Study, adjusted: AdjustmentSet, found: Estimate, notices: Notices) -> None:
    cautions.note_rows(study, notices)
    cautions.warn_of_support(study, adjusted, found, notices)
    note_gaps(study, adjusted, found, notices)
    cautions.note_strata(study, adjusted, notices)
    cautions.warn_of_precision(study, len(adjusted), found, notices)
    cautions.warn_of_clusters(study, adjusted, notices)


def _of_notices(table: Table, notices: Notices) -> Fields:
    """With the table's own, but for those that are about a graph or are said better here."""
    of_table = table.notices.without(Kind.SLOPES, Kind.GAPS, Kind.DRIFT, Kind.CLUSTERS)
    details = [*of_table.texts(Gravity.DETAIL), *notices.texts(Gravity.DETAIL)]
    return {
        "notes": [table.description, *of_table.notes, *notices.notes],
        "details": [table.description, *details],
        "warnings": [*notices.warnings, *of_table.warnings],
    }
