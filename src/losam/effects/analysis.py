"""From a table that has been read, and a question, to the record of its answer."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from losam.base.knowledge import Knowledge
from losam.base.messages import listing, option
from losam.base.notices import Gravity, Kind
from losam.effects import cautions
from losam.effects.additive import AdditiveModel
from losam.effects.bounds import Bounds
from losam.effects.dose_response import dose_response
from losam.effects.estimand import Estimand
from losam.effects.inference import Estimate
from losam.effects.levels import level_means
from losam.effects.question import Question, question_of, value_text
from losam.effects.record import Benchmark, ColumnRole, Link, OpenQuestion, Record, Reply
from losam.effects.roles import Roles, given_roles, with_graph
from losam.effects.sample import MOST_ROWS, Sample, Sampler
from losam.numerics.threads import threads
from losam.tables.options import ReadOptions
from losam.tables.table import Table

BENCHMARKED = 20  # adjusted columns among which the strongest confounder is sought


@dataclass(frozen=True)
class Request:
    """All that the user asked for which can change the answer."""

    cause: Any
    outcome: Any
    before: Sequence[Any]
    after: Sequence[Any]
    change: Any
    among: str
    knowledge: Knowledge | None
    seed: int
    reading: ReadOptions
    file: str | None  # as it was typed


def answer(table: Table, request: Request, n_jobs: int | None) -> Record:
    """The record of the answer to the request."""
    names, seed = table.names, request.seed
    question = question_of(table, request.cause, request.outcome, request.change, request.among)
    roles = given = given_roles(table, question, request.before, request.after, request.knowledge)
    with threads(n_jobs):
        sampler = Sampler(table, question, seed, request.reading)
        if given.open:
            roles = with_graph(given, table, question, request.knowledge, seed)
        guide, guess = AdditiveModel(sampler, question), roles.before | roles.guessed_before
        bounds = Bounds(
            roles, guide, lambda own: _estimate(sampler.sample(own), question, own == guess)
        )
        best, plain = bounds.best, sampler.unadjusted(guess)
        unadjusted = _estimate(plain, question, False)
        warnings = [
            *cautions.opposition_warnings(table, question, sampler, given, guess, seed),
            *cautions.support_warnings(table, question, best),
            *cautions.gap_warnings(table, question, sampler, guess),
            *cautions.precision_warnings(table, best, len(guess)),
            *table.notices.without(Kind.DRIFT).warnings,
        ]
        strengths = [
            Benchmark(names[k], *guide.partial_r2(k, guess))
            for k in [k for k in sampler.ranking if k in guess][:BENCHMARKED]
        ]
    if roles.confounded:
        warnings.insert(0, "A hidden common cause explains the two better than any effect does.")
    risk_of, unit = _outcome_scale(table, question)
    scale = 1 / np.ptp(sampler.outcome) if risk_of else 1.0  # two values count as 0 and 1
    notes, details = _notes(table, sampler, best, given, roles)
    field, ends = table.sheet.fields[question.cause], {question.cause, question.outcome}
    values, first = np.unique(_values(question, plain.cause, True), return_index=True)
    means = (
        np.vstack([best.means, best.band])[:, first] - sampler.outcome.min() * bool(risk_of)
    ) * scale
    means = means.clip(0, 1) if risk_of else means
    f = abs(best.effect) / (best.scale or 1e-300)
    return Record(
        cause=request.cause,
        outcome=request.outcome,
        change=(value_text(field, question.change[0]), value_text(field, question.change[1])),
        among_treated=question.among_treated,
        risk_of=risk_of,
        unit=unit,
        estimate=float(scale * best.effect),
        interval=(float(scale * best.interval[0]), float(scale * best.interval[1])),
        bounds=(float(scale * bounds.range[0]), float(scale * bounds.range[1])),
        unadjusted=float(scale * unadjusted.effect),
        adjusted_for=[names[k] for k in sorted(guess)],
        questions=[
            OpenQuestion(
                names[k],
                float(scale * before),
                float(scale * after),
                [names[m] for m in sorted(others)],
            )
            for k, before, after, others in bounds.questions
        ],
        replies=[
            Reply(own, float(scale * effect), float(scale * error))
            for own, effect, error in bounds.replies()
        ],
        robustness=float(2 * f / (np.hypot(f, 2) + f)),
        strongest=max(strengths, key=lambda own: max(own[1], 0) * max(own[2], 0), default=None),
        roles=[
            ColumnRole(names[k], role, k not in given.open)
            for role in ("before", "open", "after")
            for k in sorted(getattr(roles, role))
        ],
        links=[Link(names[i], names[j], sure) for i, j, sure in roles.links if ends & {i, j}],
        curve=[values.tolist(), *means.tolist()],
        levels=[value_text(field, value) for value in values] * question.has_levels,
        rows=len(best.rows),
        notes=notes,
        details=details,
        warnings=warnings,
        settings=asdict(request) | {"sha256": table.checksum},
    )


def _values(question: Question, t: Any, drawn: bool) -> Any:
    """The two ends of the change and, if the outcome is `drawn`, the other values that t allows."""
    others = np.setdiff1d(question.shown if drawn else [], question.change)
    if question.has_levels:
        others = others[np.equal.outer(others, t).sum(axis=1) > 1]
    return np.r_[question.change, others]


def _estimate(sample: Sample, question: Question, drawn: bool) -> Estimate:
    values = _values(question, sample.cause, drawn)
    if question.has_levels:
        return level_means(sample, Estimand(values, True, question.among_treated))
    return dose_response(sample, values)


def _outcome_scale(table: Table, question: Question) -> tuple[str, str]:
    """The level whose chance the outcome is, if it has two values, and the effect's unit."""
    field = table.sheet.fields[question.outcome]
    values = np.unique(field.values[~np.isnan(field.values)])
    if len(values) == 2:
        return value_text(field, values[1]), "percentage points"
    return "", "steps" if field.labels else field.unit


def _notes(
    table: Table, sampler: Sampler, best: Estimate, given: Roles, roles: Roles
) -> tuple[list[str], list[str]]:
    """Every note, and those of them that report no change."""
    notes = [table.description, *table.notices.without(Kind.SLOPES, Kind.GAPS).notes]
    if len(sampler.outliers):
        notes.append(
            f"left out {table.sheet.where(sampler.outliers)}, where the cause is far from all its"
            f" other values (see {option('keep', ['outliers'])})"
        )
    if len(best.rows) + len(sampler.outliers) < len(table.values):
        notes.append(
            f"used {len(best.rows):,} of {len(table.values):,} rows: those with no missing cell in"
            " the cause, the outcome or the adjusted columns"
            + f", from a random {len(sampler.rows):,}"
            * (len(sampler.rows) == MOST_ROWS)
        )
    if unit := table.sheet.roles.get("unit"):
        notes.append(
            f"the interval is clustered by {unit.name!r}, of which there are"
            f" {best.clusters.max() + 1:,}"
            + ". Units with more of the cause differ in other ways, so each is compared with units"
            " that have the same mean of it" * bool(sampler.unit_means)
        )
    details = [
        f"by the graph, {words}: {listing((table.names[k] for k in sorted(own)), most=50)}"
        for words, own in (
            ("the cause cannot have changed", roles.before - given.before),
            ("these come after the cause, and are left out", roles.after - given.after),
            ("these are open, and were tried both ways", roles.open),
        )
        if own
    ]
    return notes + details, [notes[0], *table.notices.texts(Gravity.DETAIL), *details]
