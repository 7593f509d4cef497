"""The user's question, checked against their data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.checks import MIN_ROWS
from losam.base.messages import counted, listing, option
from losam.base.notices import Kind
from losam.effects.data.events import event_of, horizon_of
from losam.effects.data.request import Request
from losam.effects.data.requirements import Requirements
from losam.effects.data.typed_values import given_change, truths_of, value_text
from losam.effects.diagnosis import Diagnosis
from losam.effects.estimators.estimand import Estimand
from losam.effects.tuning import MIN_ROWS_PER_LEVEL
from losam.tables.sheet import Field
from losam.tables.table import Table

CURVE_POINTS = 41  # at which a dose-response curve is estimated
MAX_DISTINCT_DOSES = 12  # with so few, the curve is estimated at each of them
TREATED = {"treated", "treatment", "exposed", "intervention"}
# The labels of a reference arm, the surest last
CONTROLS = (
    r"\b(usual|standard|routine)\b|^(soc|tau|wait[- ]?list.*|vehicle|observation)$",
    r"\b(un(treated|exposed)|controls?|ctrl|sham)\b|^(none|no (treatment|intervention|therapy))$",
    r"\bplacebo\b",
    r"^(placebo|control)$",
)
MIN_MISSPELLING_SIMILARITY = 0.85
MAX_MISSPELLING_FRACTION = 0.1  # of the rows of the level that it resembles


@dataclass(frozen=True)
class Question:
    """The effect of a treatment on an outcome. Columns go by their index in the table."""

    treatment: int
    outcome: int
    change: tuple[float, float]  # values, or positions among the treatment's labels
    among_treated: bool
    is_discrete: bool  # the treatment is a category, or takes two values
    reported: Floats  # the treatment values at which the mean outcome is reported
    event: float | None  # the value of a binary outcome whose risk is estimated
    scale: str
    horizon: float | None
    adopted: float | None  # the value that a panel's treatment is switched to

    def estimand(self, whole_curve: bool = False) -> Estimand:
        """Return the means at the two ends of the change, and perhaps at all reported values."""
        others = np.setdiff1d(self.reported if whole_curve else [], self.change)
        return Estimand(
            values=np.r_[self.change, others],
            is_discrete=self.is_discrete,
            among_treated=self.among_treated,
            is_risk=self.event is not None,
            scale=self.scale,
            horizon=self.horizon,
            adopted=self.adopted,
        )


def question_of(
    table: Table, request: Request, requirements: Requirements, notices: Diagnosis
) -> Question:
    """Return the question. Raise, naming the column or level, if the data cannot answer it."""
    i, j = table.place_of(request.cause), table.place_of(request.outcome)
    if i == j:
        raise ValueError(f"the cause and the outcome are both {request.cause!r}")
    treatment, outcome = table.sheet.fields[i], table.sheet.fields[j]
    event = event_of(outcome, request, notices)
    _require_scale(request.scale, outcome, event)
    t = _observed_treatments(treatment, outcome, event is not None, request.duration is not None)
    adopted = requirements.adopted
    values, counts = np.unique(t, return_counts=True)
    is_discrete = bool(treatment.labels) or len(values) == 2
    if treatment.labels:
        _warn_of_misspelt_arms(treatment, values, counts, notices)
    among_treated = request.among == "treated"
    if among_treated and len(values) > 2:
        raise ValueError(
            f"{option('among', 'treated')}, the effect on the treated (ATT), is for a binary"
            f" treatment, and {treatment.name!r} has {len(values):,} values"
        )

    if request.change is not None:
        ends = given_change(treatment, values if is_discrete else None, request.change)
    elif adopted is not None and (among_treated or treatment.labels):
        ends = sorted(values.tolist(), key=lambda value: value == adopted)
    elif among_treated:
        ends = _untreated_and_treated(treatment, values.tolist(), notices)
    elif is_discrete:
        ranked = values if len(values) == 2 else values[np.argsort(-counts, kind="stable")]
        ends = sorted(ranked.tolist(), key=lambda value: -_says_control(treatment, value))[:2]
        if len(values) > 2:
            ends[1] = next(value for value in ranked.tolist() if value != ends[0])
    else:
        ends = _quartiles(t)

    if is_discrete:
        _require_rows_at(ends, t, treatment, requirements.min_rows_per_level)
        reported = values[counts >= MIN_ROWS_PER_LEVEL]
    elif len(values) <= MAX_DISTINCT_DOSES:
        reported = values
    else:
        low, high = np.quantile(t, [0.02, 0.98])
        reported = np.linspace(min(low, *ends), max(high, *ends), CURVE_POINTS)
    horizon = None
    if event is not None and request.duration is not None:
        horizon = horizon_of(table, request, outcome, event, treatment, ends if is_discrete else [])
    return Question(
        treatment=i,
        outcome=j,
        change=(ends[0], ends[1]),
        among_treated=among_treated and adopted is None,
        is_discrete=is_discrete,
        reported=reported,
        event=event,
        scale=request.scale,
        horizon=horizon,
        adopted=adopted,
    )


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


def _observed_treatments(treatment: Field, outcome: Field, is_risk: bool, is_timed: bool) -> Floats:
    """Return the treatment where the outcome is observed too. Raise unless both vary."""
    if outcome.nominal and not is_risk:
        labels = outcome.labels or []
        advice = f"For the probability of one of them, give {option('event')}"
        if len({label.casefold() for label in labels}) < len(labels):
            advice = f"Some of them differ only in case: {listing(map(repr, labels))}"
        raise ValueError(
            f"the outcome {outcome.name!r} is a category with {len(labels)} levels, which has no"
            f" mean. {advice}"
        )
    both = ~np.isnan(treatment.values) & ~np.isnan(outcome.values)
    t = treatment.values[both]
    if len(t) < MIN_ROWS or not np.ptp(t) or not (is_timed or np.ptp(outcome.values[both])):
        raise ValueError(
            f"{len(t)} rows have both {treatment.name!r} and {outcome.name!r}: at least {MIN_ROWS}"
            " are needed, in which both vary"
        )
    return t


def _require_rows_at(levels: Sequence[float], t: Floats, treatment: Field, minimum: int) -> None:
    for level in levels:
        count = np.sum(t == level)
        if count < minimum:
            raise ValueError(
                f"only {count} rows have {value_text(treatment, level, exact=True)} in"
                f" {treatment.name!r} and a known outcome, where {minimum} are needed"
            )


def _untreated_and_treated(
    treatment: Field, values: list[float], notices: Diagnosis
) -> list[float]:
    """Return the two values, with the treated one last. Warn if that is a guess."""
    texts = [value_text(treatment, value, exact=True) for value in values]
    if (
        texts[0].casefold() in TREATED
        or _says_control(treatment, values[1]) > _says_control(treatment, values[0])
        or truths_of(texts) == [1, 0]
    ):
        values, texts = values[::-1], texts[::-1]
    treated = texts[1].casefold()
    if treated not in TREATED and not (truths_of(texts) or _says_control(treatment, values[0])):
        notices.warn(
            Kind.TREATED_GUESSED,
            f"The labels of {treatment.name!r} do not say who is treated. The rows with {texts[1]}"
            f" were taken to be, and not those with {texts[0]}. To say which, give"
            f" {option('change')} with the treated value last.",
            [treatment.name],
        )
    return values


def _says_control(treatment: Field, value: float) -> int:
    """Return how surely a level's label names the reference arm, or 0. "Drug + placebo" does
    not."""
    label = value_text(treatment, value).casefold().replace("_", " ") if treatment.labels else ""
    if re.search(r"\+|\b(plus|and|with)\b", label):
        return 0
    return max(k * bool(re.search(pattern, label)) for k, pattern in enumerate(CONTROLS, 1))


def _warn_of_misspelt_arms(
    treatment: Field, values: Floats, counts: Ints, notices: Diagnosis
) -> None:
    sizes = {
        value_text(treatment, value): count for value, count in zip(values, counts, strict=True)
    }
    for label, count in sizes.items() if 2 < len(sizes) <= MAX_DISTINCT_DOSES else ():
        larger = [other for other in sizes if count < MAX_MISSPELLING_FRACTION * sizes[other]]
        for other in get_close_matches(label, larger, 1, MIN_MISSPELLING_SIMILARITY):
            text = (
                f"{label!r} in {treatment.name!r} ({counted(count, 'row')}) is an arm of its own."
                f" If it is a misspelling of {other!r}, mend it in the data."
            )
            notices.warn(Kind.CATEGORIES, text, [treatment.name])


def _quartiles(t: Floats) -> list[float]:
    """Return the quartiles or, if they are tied, that value and the median of the others."""
    low, high = np.quantile(t, [0.25, 0.75], method="linear" if np.any(t % 1) else "nearest")
    if low < high:
        return [low, high]
    others = t[t > low] if np.any(t > low) else t[t < low]
    return sorted([low, np.quantile(others, 0.5, method="nearest")])
