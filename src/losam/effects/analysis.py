"""From a table that has been read, and a question, to the record of its answer."""

import numpy as np

from losam.base.messages import listing
from losam.base.notices import Gravity, Kind, Notices
from losam.base.progress import portion, report_progress
from losam.effects import cautions
from losam.effects.additive import AdditiveModel
from losam.effects.bounds import Bounds
from losam.effects.design import Design
from losam.effects.design_hints import hint_at_designs
from losam.effects.design_notices import note_design
from losam.effects.gap_notices import note_gaps
from losam.effects.groups import group_effects
from losam.effects.inference import Interval, effect_of
from losam.effects.means import curve_of, mean_rows
from losam.effects.over_time import period_rows, risk_rows
from losam.effects.question import place_of, question_of
from losam.effects.reading import Source
from losam.effects.record import ColumnRole, Link, OpenQuestion, Record, Reply
from losam.effects.request import Request
from losam.effects.roles import Roles, given_roles, warn_of_unadjusted, with_graph
from losam.effects.sensitivity import hidden_confounding
from losam.effects.study import Study
from losam.effects.typed_values import value_text
from losam.numerics.threads import threads
from losam.tables.table import Table


def answer(source: Source, request: Request, n_jobs: int | None) -> Record:
    """The record of the answer to the request."""
    table = source.table
    names = table.names
    notices = Notices()
    question = question_of(table, request, notices)
    by = [place_of(table, name) for name in request.grouping]
    before = [*request.before, *request.grouping]
    given = given_roles(table, question, before, request.after, request.knowledge)
    if request.randomised:
        given = Roles(given.before, given.after | given.open, frozenset())
    roles = given
    warn_of_unadjusted(table, request.before, notices)
    with threads(n_jobs):
        report_progress("preparing the columns")
        study = Study(source, question, request)
        if given.open:
            with portion(0, 0.3):
                roles = with_graph(given, table, question, request.knowledge, request.seed)
        guess = roles.before | roles.guessed_before
        best = study.estimate(guess, question.estimand(drawn=True))
        effect = effect_of(best)

        def effect_under(adjusted: frozenset[int]) -> Interval:
            if adjusted == guess:
                return effect
            return effect_of(study.estimate(adjusted, question.estimand()))

        guide = AdditiveModel(study, study.columns.ranked(roles.before | roles.open), curved=True)
        bounds = Bounds(roles, guide, effect_under)
        unadjusted = effect_of(study.unadjusted(question.estimand()))
        hidden = hidden_confounding(study, guess, best)
        hint_at_designs(study, notices)
        periods = period_rows(study, guess, notices) if question.design is Design.COHORTS else []
        risks = [] if question.horizon is None else risk_rows(study, guess, best)
        note_design(study, guess, best, notices)
        if roles.confounded:
            text = "A hidden common cause explains the two better than any effect does."
            notices.warn(Kind.ROLES, text)
        cautions.note_rows(study, notices)
        cautions.warn_of_support(study, guess, best, notices)
        note_gaps(study, guess, best, notices)
        cautions.note_strata(study, guess, notices)
        cautions.warn_of_precision(study, len(guess), best, notices)
        cautions.warn_of_clusters(study, guess, notices)
        groups, p_value = group_effects(study, by[0], guess, notices) if by else ([], None)
    _note_guesses(table, given, roles, notices)
    of_table = table.notices.without(Kind.SLOPES, Kind.GAPS, Kind.DRIFT, Kind.CLUSTERS)
    outcome = table.sheet.fields[question.outcome]
    unit = "steps" if outcome.labels else outcome.unit
    risk_of = horizon = ""
    if question.event is not None:
        risk_of = value_text(outcome, question.event, exact=True)
        unit = "percentage points"
    if question.horizon is not None:
        horizon = value_text(table.sheet.roles["duration"], question.horizon, exact=True)
    means = mean_rows(study, best)
    curve, levels = curve_of(study, means)
    ends = {question.cause, question.outcome}
    return Record(
        cause=request.cause,
        outcome=request.outcome,
        change=study.change_texts,
        among_treated=question.among_treated,
        risk_of=risk_of,
        unit=unit if question.scale == "difference" else "",
        estimate=effect.value,
        interval=(effect.low, effect.high),
        bounds=bounds.range,
        unadjusted=unadjusted.value,
        adjusted_for=[names[k] for k in sorted(guess)],
        questions=[
            OpenQuestion(names[k], float(before), float(after), [names[m] for m in sorted(others)])
            for k, before, after, others in bounds.questions
        ],
        replies=[Reply(*reply) for reply in bounds.replies()],
        robustness=hidden.robustness,
        strongest=hidden.strongest,
        roles=[
            ColumnRole(names[k], role, k not in given.open)
            for role in ("before", "open", "after")
            for k in sorted(getattr(roles, role))
        ],
        links=[Link(names[i], names[j], sure) for i, j, sure in roles.links if ends & {i, j}],
        curve=curve,
        levels=levels,
        rows=int(np.sum(~np.isnan(best.outcome))),
        notes=[table.description, *of_table.notes, *notices.notes],
        details=[
            table.description,
            *of_table.texts(Gravity.DETAIL),
            *notices.texts(Gravity.DETAIL),
        ],
        warnings=[*notices.warnings, *of_table.warnings],
        settings=request.settings() | {"sha256": table.checksum},
        standard_error=effect.error,
        means=means,
        twin=hidden.twin,
        design=question.design.value,
        scale=question.scale,
        e_values=hidden.e_values,
        groups=groups,
        groups_p_value=p_value,
        periods=periods,
        horizon=horizon,
        risks=risks,
    )


def _note_guesses(table: Table, given: Roles, roles: Roles, notices: Notices) -> None:
    for words, columns in (
        ("the cause cannot have changed", roles.before - given.before),
        ("these come after the cause, and are left out", roles.after - given.after),
        ("these are open, and were tried both ways", roles.open),
    ):
        if names := [table.names[k] for k in sorted(columns)]:
            notices.detail(Kind.ROLES, f"by the graph, {words}: {listing(names, most=50)}", names)
