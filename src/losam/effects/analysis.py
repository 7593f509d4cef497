"""From data that have been read, and a question, to the record of its answer."""

import math
from contextlib import suppress
from dataclasses import replace

import losam
from losam.base.messages import listing
from losam.base.notices import Kind, Notices, Severity
from losam.base.progress import portion, report_progress
from losam.effects.adjustment.roles import (
    Roles,
    given_roles,
    warn_of_unadjusted,
    without_cluster_labels,
)
from losam.effects.adjustment.suggestion import Suggestion, suggested_roles
from losam.effects.adjustment.unknown_timing import over_open_roles
from losam.effects.data.blanks import blank_outcomes_or_treatments
from losam.effects.data.dataset import Dataset
from losam.effects.data.question import question_of
from losam.effects.data.reading import Source
from losam.effects.data.request import Request
from losam.effects.data.typed_values import value_text
from losam.effects.designs.base import EventStudy, Fit
from losam.effects.designs.choice import choose_design
from losam.effects.diagnosis import Diagnosis
from losam.effects.diagnostics.as_read import reading_of
from losam.effects.diagnostics.balance import balance_rows
from losam.effects.diagnostics.clustering import note_fixed_effects
from losam.effects.diagnostics.matching import check_matching
from losam.effects.diagnostics.missingness import check_missingness
from losam.effects.diagnostics.overlap import check_overlap, overlap_rows
from losam.effects.diagnostics.potential_outcomes import (
    contrast_rows,
    curve_of,
    event_counts,
    mean_rows,
)
from losam.effects.diagnostics.precision import check_precision
from losam.effects.diagnostics.readings import check_readings, note_settled_codes
from losam.effects.diagnostics.rows_used import note_rows, note_weights, rows_left_out
from losam.effects.diagnostics.sensitivity import hidden_confounding
from losam.effects.diagnostics.subgroups import group_effects
from losam.effects.diagnostics.time_to_event import check_follow_up, numbers_at_risk, risk_rows
from losam.effects.diagnostics.undeclared_designs import hint_at_designs
from losam.effects.estimators.inference import Interval, NoRatio, effect_of
from losam.effects.nuisance.cross_fit import takes_weights
from losam.effects.record import (
    RISK_UNIT,
    ColumnRole,
    ColumnRoles,
    Comparator,
    Group,
    Inference,
    Method,
    Record,
    Sensitivity,
    Tables,
    Target,
    UnknownTiming,
)
from losam.effects.report.rerun import reason_text
from losam.effects.study import Study
from losam.numerics.threads import threads
from losam.tables.table import Table

NO_INTERVAL = math.nan, math.nan


def answer(source: Source, request: Request, n_jobs: int | None) -> Record:
    """Settle the design and the covariates' roles, fit, diagnose, and return the record.

    If the data cannot answer at all, and an obstacle was already found, the error names that.
    """
    notices = Diagnosis()
    for obstacle in source.obstacles:
        notices.withhold(obstacle)
    try:
        return _answer(source, request, n_jobs, notices)
    except ValueError as error:
        if not notices.obstacles:
            raise
        raise ValueError(f"{notices.obstacles[0].text} As it is read now, {error}") from None


def _answer(source: Source, request: Request, n_jobs: int | None, notices: Diagnosis) -> Record:
    table = source.table
    design = choose_design(table, request)
    question = question_of(table, request, design.requirements, notices)
    for obstacle in blank_outcomes_or_treatments(table.sheet, question):
        notices.withhold(obstacle)
    roles = given_roles(table, question, request, design)
    warn_of_unadjusted(table, request, notices)
    with threads(n_jobs):
        report_progress("preparing the covariates")
        study = Study(Dataset(source, question, request, design.requirements), design)
        roles = without_cluster_labels(roles, study.data)
        hint_at_designs(study.data, notices)
        suggestion = Suggestion()
        if roles.open:
            with portion(0, 0.3):
                suggestion = suggested_roles(table, question, request)
        fit = study.fit(roles.before | (roles.open & suggestion.before))
        columns = _column_roles(table, roles, suggestion, notices)
        check_readings(study, fit, roles.open, notices)
        event_study = fit.design.event_study(fit, notices)
        _diagnose(study, fit, notices)
        settings = request.settings(table.checksum)
        if notices.obstacles and not request.ignore_checks:
            reason = reason_text(notices.obstacles[0], settings)
            inference = Inference(math.nan, NO_INTERVAL, math.nan, math.nan, reason=reason)
            timing, sensitivity, tables = (
                UnknownTiming(NO_INTERVAL),
                Sensitivity(),
                Tables([], [], []),
            )
        else:
            timing = over_open_roles(study, roles, fit.adjusted, fit.estimate, notices)
            inference = _inference(study, fit, timing)
            sensitivity = hidden_confounding(fit)
            tables = _tables(study, fit, event_study, notices)
    return Record(
        target=_target(fit),
        inference=inference,
        method=_method(fit),
        columns=columns,
        timing=timing,
        sensitivity=sensitivity,
        tables=tables,
        notices=_with_those_of_reading(notices, table, roles, request),
        settings=settings,
    )


def _target(fit: Fit) -> Target:
    question = fit.data.question
    sheet = fit.data.table.sheet
    outcome = sheet.fields[question.outcome]
    unit = "steps" if outcome.labels else outcome.unit
    risk_of = horizon = ""
    if question.event is not None:
        risk_of = value_text(outcome, question.event, exact=True)
        unit = RISK_UNIT
    if question.horizon is not None:
        horizon = value_text(sheet.roles["duration"], question.horizon, exact=True)
    return Target(
        cause=fit.data.request.cause,
        outcome=fit.data.request.outcome,
        change=fit.data.change_texts,
        among_treated=question.among_treated,
        risk_of=risk_of,
        unit=unit if question.scale == "difference" else "",
        design=fit.design.name,
        scale=question.scale,
        horizon=horizon,
        reading=reading_of(fit),
        ends=tuple(map(float, question.change)),
    )


def _inference(study: Study, fit: Fit, timing: UnknownTiming) -> Inference:
    effect = effect_of(fit.estimate)
    unadjusted = effect_of(study.unadjusted())
    regression = Comparator("linear regression")
    if estimate := study.linear_regression(fit.adjusted):
        with suppress(NoRatio):
            regression = _comparator(regression.method, effect_of(estimate))
    return Inference(
        estimate=effect.value,
        interval=timing.bounds if timing.questions else (effect.low, effect.high),
        unadjusted=unadjusted.value,
        standard_error=effect.standard_error,
        is_floored=effect.is_floored,
        p_value=None if timing.questions else effect.p_value,
        comparators=[regression, _comparator("unadjusted", unadjusted)],
    )


def _comparator(method: str, effect: Interval) -> Comparator:
    return Comparator(
        method, effect.value, effect.standard_error, effect.low, effect.high, effect.p_value
    )


def _method(fit: Fit) -> Method:
    return Method(
        adjusted_for=[fit.data.table.names[k] for k in sorted(fit.adjusted)],
        rows=int(fit.analysed.sum()),
        left_out=rows_left_out(fit),
        estimator=fit.design.estimator(fit),
        within=list(fit.design.fixed_effects(fit)),
        reweighted=fit.design.weights_complete_cases and not fit.analysed.all(),
        learner_took_weights=takes_weights(fit.sample.learner),
        clustered_by=fit.data.clustered_by,
        version=losam.__version__,
    )


def _column_roles(
    table: Table, roles: Roles, suggestion: Suggestion, notices: Diagnosis
) -> ColumnRoles:
    names = table.names
    if suggestion.confounded:
        text = "An unmeasured confounder explains the association better than an effect does."
        notices.warn(Kind.BIDIRECTED, text)
    for role, columns in (
        ("before", roles.open & suggestion.before),
        ("after", roles.open - suggestion.before),
    ):
        if guessed := [names[k] for k in sorted(columns)]:
            text = (
                f"of unknown timing, tried both ways; the graph suggests {role}:"
                f" {listing(guessed, most=50)}"
            )
            notices.detail(Kind.ROLES, text, guessed)
    role_of = {k: role for role in ("before", "open", "after") for k in getattr(roles, role)}
    return ColumnRoles(
        roles=[ColumnRole(names[k], role_of[k], k not in roles.open) for k in sorted(role_of)],
        links=list(suggestion.links),
        implied=[names[k] for k in sorted(roles.implied)],
    )


def _tables(study: Study, fit: Fit, event_study: EventStudy, notices: Diagnosis) -> Tables:
    data = fit.data
    means = mean_rows(fit)
    curve, levels = curve_of(data, means)
    groups: list[Group] = []
    groups_p_value = None
    if data.request.by is not None:
        by = data.table.place_of(data.request.by)
        groups, groups_p_value = group_effects(study, by, fit.adjusted, notices)
    risks, were_raised = ([], False) if data.question.horizon is None else risk_rows(fit)
    return Tables(
        means=means,
        curve=curve,
        levels=levels,
        events=event_counts(fit),
        balance=balance_rows(fit),
        overlap=overlap_rows(fit),
        groups=groups,
        groups_p_value=groups_p_value,
        periods=event_study.periods,
        event_time_sizes=event_study.sizes,
        pre_trends_p_value=event_study.p_value,
        contrasts=contrast_rows(fit),
        risks=risks,
        at_risk=numbers_at_risk(fit, risks),
        risks_were_raised=were_raised,
    )


def _diagnose(study: Study, fit: Fit, notices: Diagnosis) -> None:
    names = fit.data.table.names
    used = {fit.data.treatment_name, fit.data.outcome_name, *(names[k] for k in fit.adjusted)}
    note_settled_codes(fit.data, used, notices)
    check_matching(fit.data, notices)
    note_weights(fit.data, notices)
    if fit.data.question.horizon is not None:
        check_follow_up(fit, notices)
    fit.design.check(fit, notices)
    note_rows(fit.data, notices)
    check_overlap(fit, notices)
    check_missingness(study, fit, notices)
    note_fixed_effects(fit, notices)
    check_precision(fit, notices)


def _with_those_of_reading(
    notices: Diagnosis, table: Table, roles: Roles, request: Request
) -> Notices:
    """Return all notices in the order in which they are shown.

    Those of reading are left out if they concern a graph, or are said better by a diagnostic. They
    are mere details if they concern only columns that were left out.
    """
    unused = {table.names[k] for k in roles.after}
    if request.randomised or request.others == "after":
        unused |= set(table.sheet.all_names) - {*table.names, *request.named}
        unused -= {field.name for field in table.sheet.roles.values()}
    reading = Notices(
        replace(notice, severity=Severity.DETAIL)
        if notice.columns and set(notice.columns) <= unused and notice.kind is not Kind.INTERVALS
        else notice
        for notice in table.notices.without(
            Kind.SLOPES, Kind.MISSING_VALUES, Kind.DRIFT, Kind.CLUSTERS
        )
    )
    ordered = Notices(
        [*notices.of_severity(Severity.WARNING), *reading.of_severity(Severity.WARNING)]
    )
    ordered.detail(Kind.FORM, table.description)
    for source in (reading, notices):
        ordered.extend(source.notes_then_details())
    return ordered
