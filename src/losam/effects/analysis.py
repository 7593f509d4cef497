"""From a table that has been read, and a question, to the record of its answer."""

from typing import Any

import losam
from losam.base.messages import listing
from losam.base.notices import Gravity, Kind, Notices
from losam.base.progress import portion, report_progress
from losam.effects.adjustment.roles import Roles, given_roles, warn_of_unadjusted
from losam.effects.adjustment.suggestion import Suggestion, suggested_roles
from losam.effects.adjustment.unknown_timing import over_open_roles
from losam.effects.data.dataset import Dataset
from losam.effects.data.question import question_of
from losam.effects.data.reading import Source
from losam.effects.data.request import Request
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import Fit
from losam.effects.designs.choice import choose_design
from losam.effects.diagnostics.balance import balance_rows
from losam.effects.diagnostics.clustering import check_undeclared_clusters, note_fixed_effects
from losam.effects.diagnostics.missingness import check_missingness
from losam.effects.diagnostics.overlap import check_overlap, overlap_rows
from losam.effects.diagnostics.potential_outcomes import curve_of, event_counts, mean_rows
from losam.effects.diagnostics.precision import check_precision
from losam.effects.diagnostics.rows_used import note_rows, note_weights, rows_left_out
from losam.effects.diagnostics.sensitivity import hidden_confounding
from losam.effects.diagnostics.subgroups import group_effects
from losam.effects.diagnostics.time_to_event import check_follow_up, risk_rows
from losam.effects.diagnostics.undeclared_designs import hint_at_designs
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
    design = choose_design(table, request)
    question = question_of(table, request, design.requirements, notices)
    roles = given_roles(table, question, request, design)
    warn_of_unadjusted(table, request, notices)
    with threads(n_jobs):
        report_progress("preparing the columns")
        study = Study(Dataset(source, question, request, design.requirements), design)
        hint_at_designs(study.data, notices)
        suggestion = Suggestion()
        if roles.open:
            with portion(0, 0.3):
                suggestion = suggested_roles(table, question, request)
        fit = study.fit(roles.before | (roles.open & suggestion.before))
        fields = _of_question(study.data) | _of_estimate(study, fit)
        fields["design"] = design.name
        fields |= _of_roles(table, roles, suggestion, notices)
        fields |= over_open_roles(study, roles, fit.adjusted, fit.estimate)._asdict()
        fields |= hidden_confounding(fit)._asdict()
        fields |= _of_design(study, fit, notices)
        _add_cautions(study, fit, notices)
    return Record(**fields, **_of_notices(table, notices))


def _of_estimate(study: Study, fit: Fit) -> Fields:
    effect = effect_of(fit.estimate)
    means = mean_rows(fit)
    curve, levels = curve_of(fit.data, means)
    return {
        "estimate": effect.value,
        "interval": (effect.low, effect.high),
        "standard_error": effect.standard_error,
        "unadjusted": effect_of(study.unadjusted()).value,
        "adjusted_for": [fit.data.table.names[k] for k in sorted(fit.adjusted)],
        "means": means,
        "curve": curve,
        "levels": levels,
        "rows": int(fit.analysed.sum()),
        "events": event_counts(fit),
        "left_out": rows_left_out(fit),
        "balance": balance_rows(fit),
        "overlap": overlap_rows(fit),
        "estimator": fit.design.estimator(fit),
        "within": list(fit.design.fixed_effects(fit)),
        "reweighted": fit.design.weights_complete_cases and not fit.analysed.all(),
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


def _of_design(study: Study, fit: Fit, notices: Notices) -> Fields:
    data = fit.data
    fields: Fields = {"periods": fit.design.event_study(fit, notices)}
    note_weights(data, notices)
    if data.question.horizon is not None:
        fields["risks"] = risk_rows(fit)
        check_follow_up(fit, notices)
    fit.design.check(fit, notices)
    if data.request.by is not None:
        by = data.table.place_of(data.request.by)
        fields["groups"], fields["groups_p_value"] = group_effects(study, by, fit.adjusted, notices)
    return fields


def _add_cautions(study: Study, fit: Fit, notices: Notices) -> None:
    note_rows(fit.data, notices)
    check_overlap(fit, notices)
    check_missingness(study, fit, notices)
    note_fixed_effects(fit, notices)
    check_precision(fit, notices)
    check_undeclared_clusters(fit, notices)


def _of_notices(table: Table, notices: Notices) -> Fields:
    """With the table's own, but for those that are about a graph or are said better here."""
    of_table = table.notices.without(Kind.SLOPES, Kind.GAPS, Kind.DRIFT, Kind.CLUSTERS)
    details = [*of_table.texts(Gravity.DETAIL), *notices.texts(Gravity.DETAIL)]
    return {
        "notes": [table.description, *of_table.notes, *notices.notes],
        "details": [table.description, *details],
        "warnings": [*notices.warnings, *of_table.warnings],
    }


def _of_question(data: Dataset) -> Fields:
    question = data.question
    request = data.request
    sheet = data.table.sheet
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
        "change": data.change_texts,
        "ends": tuple(map(float, question.change)),
        "among_treated": question.among_treated,
        "risk_of": risk_of,
        "unit": unit if question.scale == "difference" else "",
        "scale": question.scale,
        "horizon": horizon,
        "settings": request.settings() | {"sha256": data.table.checksum},
        "version": losam.__version__,
    }
