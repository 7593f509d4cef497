"""The user's question, checked against their table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from losam.base.arrays import Floats
from losam.base.checks import MIN_ROWS
from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices
from losam.effects.data.design import Design, adopted_value
from losam.effects.data.events import event_of, horizon_of
from losam.effects.data.request import Request
from losam.effects.data.typed_values import given_change, truths_of, value_text
from losam.effects.estimators.estimand import Estimand
from losam.effects.tuning import MIN_ROWS_PER_LEVEL, MIN_ROWS_PER_TRIAL_ARM
from losam.tables.sheet import Field
from losam.tables.table import Table

CURVE_POINTS = 41  # at which the mean outcome is drawn
MAX_DISTINCT_DOSES = 12  # values of a number, up to which it is drawn at just those
# Rows at each of the two levels. A trial needs no propensity, and one unit may adopt alone.
FEWEST_ROWS = {Design.TRIAL: MIN_ROWS_PER_TRIAL_ARM, Design.COHORTS: 1}
TREATED = {"treated", "treatment", "exposed", "intervention"}
UNTREATED = {"untreated", "unexposed", "control", "placebo", "sham", "none"}


@dataclass(frozen=True)
class Question:
    """What setting one column does to another. Columns go by their place in the table."""

    treatment: int
    outcome: int
    change: tuple[float, float]  # values, or positions among the cause's labels
    among_treated: bool
    is_discrete: bool  # the cause is a category, or takes two values
    shown: Floats  # the values at which the outcome is drawn
    event: float | None  # the value whose chance is the outcome, if that has two
    design: Design
    scale: str
    horizon: float | None
    adopted: float | None  # the value that a policy in a panel switches to

    @property
    def fewest_rows(self) -> int:
        """That each of the two levels needs."""
        return FEWEST_ROWS.get(self.design, MIN_ROWS_PER_LEVEL)

    def estimand(self, drawn: bool = False) -> Estimand:
        """The means at the two ends of the change and, if they are to be `drawn`, at the rest."""
        others = np.setdiff1d(self.shown if drawn else [], self.change)
        return Estimand(
            values=np.r_[self.change, others],
            is_discrete=self.is_discrete,
            among_treated=self.among_treated,
            is_risk=self.event is not None,
            scale=self.scale,
            horizon=self.horizon,
            adopted=self.adopted,
        )


def question_of(table: Table, request: Request, notices: Notices) -> Question:
    """The question. Raise, naming the column or level, if the table cannot answer it."""
    i, j = table.place_of(request.cause), table.place_of(request.outcome)
    if i == j:
        raise ValueError(f"the cause and the outcome are both {request.cause!r}")
    cause, outcome = table.sheet.fields[i], table.sheet.fields[j]
    event = _event(outcome, request, notices)
    _require_scale(request.scale, outcome, event)
    t = _measured_causes(cause, outcome)
    design, adopted = _design(table, cause, request)
    values, counts = np.unique(t, return_counts=True)
    is_discrete = bool(cause.labels) or len(values) == 2
    among_treated = request.among == "treated"
    if among_treated and len(values) > 2:
        raise ValueError(
            f"{option('among', 'treated')} is for a cause with two values, and {cause.name!r} has"
            f" {len(values):,}"
        )

    if request.change is not None:
        ends = given_change(cause, values if is_discrete else None, request.change)
    elif adopted is not None and (among_treated or cause.labels):
        ends = sorted(values.tolist(), key=lambda value: value == adopted)
    elif among_treated:
        ends = _untreated_and_treated(cause, values.tolist(), notices)
    elif len(values) == 2:
        ends = values.tolist()
    elif is_discrete:
        ends = values[np.argsort(-counts, kind="stable")[:2]].tolist()
    else:
        ends = _quartiles(t)

    if is_discrete:
        _require_rows_at(ends, t, cause, FEWEST_ROWS.get(design, MIN_ROWS_PER_LEVEL))
        shown = values[counts >= MIN_ROWS_PER_LEVEL]
    elif len(values) <= MAX_DISTINCT_DOSES:
        shown = values
    else:
        low, high = np.quantile(t, [0.02, 0.98])
        shown = np.linspace(min(low, *ends), max(high, *ends), CURVE_POINTS)
    horizon = None
    if event is not None and request.duration is not None:
        horizon = horizon_of(table, request, outcome, event, cause, ends if is_discrete else [])
    return Question(
        treatment=i,
        outcome=j,
        change=(ends[0], ends[1]),
        among_treated=among_treated and adopted is None,
        is_discrete=is_discrete,
        shown=shown,
        event=event,
        design=design,
        scale=request.scale,
        horizon=horizon,
        adopted=adopted,
    )


def _design(table: Table, cause: Field, request: Request) -> tuple[Design, float | None]:
    """The design, and the value that is adopted if it is that of cohorts."""
    roles = table.sheet.roles
    if "time" not in roles:
        return Design.TRIAL if request.randomised else Design.OBSERVED, None
    adopted = adopted_value(cause.values, roles["unit"].values, roles["time"].values)
    if adopted is None:
        return Design.TWO_WAY, None
    if request.learner is not None:
        raise ValueError(
            f"learner does not combine with {option('time')} for a policy that switches on: each"
            " cohort's comparison is a small regression of its own"
        )
    return Design.COHORTS, adopted


def _event(outcome: Field, request: Request, notices: Notices) -> float | None:
    """The value whose chance is the outcome, if that has two."""
    values = np.unique(outcome.values[~np.isnan(outcome.values)])
    if request.duration is not None:
        return event_of(outcome, values.tolist(), notices)
    return float(values[1]) if len(values) == 2 else None


def _require_scale(scale: str, outcome: Field, event: float | None) -> None:
    if scale == "difference" or event is not None:
        return
    if scale == "odds-ratio":
        raise ValueError(
            f"{option('scale', scale)} is for an outcome with two values, and {outcome.name!r} has"
            " more"
        )
    if outcome.labels or np.nanmin(outcome.values) < 0:
        why = "has no true zero" if outcome.labels else "can be negative"
        raise ValueError(
            f"{outcome.name!r} {why}, so a ratio of its means says nothing. Leave out"
            f" {option('scale', scale)} for their difference"
        )


def _measured_causes(cause: Field, outcome: Field) -> Floats:
    """The cause in the rows that have both. Raise unless those can show an effect on a mean."""
    if outcome.nominal:
        labels = outcome.labels or []
        advice = "Ask about a yes/no column for one of its levels"
        if len({label.casefold() for label in labels}) < len(labels):
            advice = f"Some of them differ only in case: {listing(map(repr, labels))}"
        raise ValueError(
            f"the outcome {outcome.name!r} is a category with {len(labels)} levels, which has no"
            f" mean. {advice}"
        )
    both = ~np.isnan(cause.values) & ~np.isnan(outcome.values)
    t = cause.values[both]
    if len(t) < MIN_ROWS or not np.ptp(t) or not np.ptp(outcome.values[both]):
        raise ValueError(
            f"{len(t)} rows have both {cause.name!r} and {outcome.name!r}: at least {MIN_ROWS} are"
            " needed, in which both vary"
        )
    return t


def _require_rows_at(levels: Sequence[float], t: Floats, cause: Field, fewest: int) -> None:
    for level in levels:
        count = np.sum(t == level)
        if count < fewest:
            raise ValueError(
                f"only {count} rows have {value_text(cause, level, exact=True)} in {cause.name!r}"
                f" and a known outcome, where {fewest} are needed"
            )


def _untreated_and_treated(cause: Field, values: list[float], notices: Notices) -> list[float]:
    """The two values, with the likelier to be the treated last. A guess draws a warning."""
    texts = [value_text(cause, value, exact=True) for value in values]
    first, second = (text.casefold() for text in texts)
    if first in TREATED or second in UNTREATED or truths_of(texts) == [1, 0]:
        values, texts = values[::-1], texts[::-1]
    treated = texts[1].casefold()
    if treated not in TREATED and not truths_of(texts):
        notices.warn(
            Kind.ROLES,
            f"The labels of {cause.name!r} do not say who is treated. The rows with {texts[1]} were"
            f" taken to be, and not those with {texts[0]}. To say which, give {option('change')}"
            " with the treated value last.",
            [cause.name],
        )
    return values


def _quartiles(t: Floats) -> list[float]:
    """Where they are one value, as with many zeros: that value, and the median of the others."""
    low, high = np.quantile(t, [0.25, 0.75], method="linear" if np.any(t % 1) else "nearest")
    if low < high:
        return [low, high]
    others = t[t > low] if np.any(t > low) else t[t < low]
    return sorted([low, np.quantile(others, 0.5, method="nearest")])
