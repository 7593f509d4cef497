"""The event and the horizon of a time-to-event outcome, checked against the data."""

import re
from typing import Any

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind
from losam.effects.data.request import Request
from losam.effects.data.typed_values import TRUTH, given_level, given_number, value_text
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.tables.cleaning.identifiers import words_of
from losam.tables.parsing.cells import as_cell
from losam.tables.parsing.quantities import quantity, unit_key
from losam.tables.sheet import Field
from losam.tables.table import Table

EVENT = {"event", "dead", "died", "death", "deceased", "failed", "failure", "relapse", "relapsed"}
EVENT |= {"progressed", "progression", "recurred", "recurrence"}
NEGATION = {"no", "non", "none", "not", "free", "without", "never"}
NO_EVENT = NEGATION | {"alive", "living", "survived", "lost", "withdrew", "withdrawn", "ongoing"}
CENSORING = re.compile(r"(?i)cnsr|(?<![a-z])cens(?!us)|censor")
MAX_STATES = 12  # of an event indicator
DAYS_IN = {"hour": 1 / 24, "day": 1, "week": 7, "month": 365.25 / 12, "year": 365.25}
ABBREVIATIONS = {
    "h": "hour",
    "hr": "hour",
    "d": "day",
    "wk": "week",
    "mo": "month",
    "y": "year",
    "yr": "year",
}


def event_of(outcome: Field, request: Request, notices: Diagnosis) -> float | None:
    """Return the value whose risk is estimated, if there is one.

    For a time to event, a guess withholds the estimate, and so do competing risks.
    """
    values = np.unique(outcome.values[~np.isnan(outcome.values)])
    texts = {value: value_text(outcome, value, exact=True) for value in values.tolist()}
    given = None if request.event is None else given_level(outcome, values, request.event)
    if request.duration is None:
        if given is not None or len(values) != 2:
            return given
        return max(texts, key=lambda value: (not words_of(texts[value]) & NEGATION, value))
    if len(values) > MAX_STATES:
        raise ValueError(
            f"with {option('duration')}, the outcome says whether that ended in the event, so it"
            f" has two values. {outcome.name!r} has {len(values):,}"
        )
    is_negated = bool(CENSORING.search(str(outcome.name)) or words_of(outcome.name) & NO_EVENT)
    says = {value: _says_event(text, is_negated) for value, text in texts.items()}
    event = max(says, key=lambda value: (says[value], value)) if given is None else given
    rivals = [value for value in says if value != event and says[value] >= 0]
    if len(values) > 2 and rivals:
        text = (
            f"{outcome.name!r} has {len(values)} values, so other events compete with the one of"
            " interest. Counting them as censored overstates its risk: use the Aalen-Johansen"
            " estimator, as in lifelines. If they all mean censoring, recode them as one."
        )
        notices.withhold(Obstacle(Kind.COMPETING_RISKS, text), [outcome.name])
    elif given is None and says[event] <= max(
        (says[v] for v in says if v != event), default=-(texts[event] == "1" and not is_negated)
    ):
        text = (
            f"It is not plain which value of {outcome.name!r} is the event: give {option('event')}."
        )
        choices = {text: {"event": text} for text in texts.values()}
        notices.withhold(Obstacle(Kind.EVENT_GUESSED, text, choices=choices), [outcome.name])
    return event


def horizon_of(
    table: Table,
    request: Request,
    outcome: Field,
    event: float,
    treatment: Field,
    levels: list[float],
) -> float:
    """Return the horizon. Raise if it is past the follow-up, in all or in one of the arms."""
    field = table.sheet.roles["duration"]
    horizon = _in_units_of(field, request.horizon)
    asked = option("horizon", request.horizon)
    known = ~np.isnan(field.values + outcome.values + treatment.values)
    ended = outcome.values == event
    if not np.any(known & ended & (field.values <= horizon)):
        raise ValueError(f"no row has had the event by {asked}, in the units of {field.name!r}")
    longest = field.values[known].max()
    if horizon > longest:
        raise ValueError(
            f"{asked} is past the follow-up: the longest {field.name!r} is {longest:g}"
        )
    for level in levels:
        rows = known & (treatment.values == level)
        longest = field.values[rows].max(initial=0)
        if horizon > longest and not ended[rows & (field.values == longest)].all():
            raise ValueError(
                f"{asked} is past the follow-up of the rows with {treatment.name!r} at"
                f" {value_text(treatment, level, exact=True)}, whose longest {field.name!r} is"
                f" {longest:g}"
            )
    return horizon


def _says_event(label: str, is_negated: bool) -> int:
    """Return 1 if a label says that the event came, -1 if it denies that, and otherwise 0.

    A yes or a no says nothing in a column whose name `is_negated`, as that of a censoring flag is.
    """
    if label.casefold() in TRUTH:
        # A 1 may stand beside a 0 or a 2, so only the 0 speaks.
        return 0 if is_negated or label == "1" else 2 * TRUTH[label.casefold()] - 1
    words = words_of(label)
    return -1 if words & NO_EVENT or CENSORING.search(label) else int(bool(words & EVENT))


def _in_units_of(duration: Field, horizon: Any) -> float:
    """Return the horizon. One such as "2 years" is converted to the unit that the column names."""
    digits, unit, _ = quantity(as_cell(horizon))
    if not unit or unit_key(unit) == unit_key(duration.unit):
        return given_number(duration, horizon)
    given, own = _days_in(unit), _days_in(duration.unit or duration.name)
    if not (given and own):
        raise ValueError(
            f"give {option('horizon')} as a plain number, in the units of {duration.name!r}, and"
            f" not as {horizon!r}"
        )
    return round(given_number(duration, digits) * given / own, 9)


def _days_in(name: Any) -> float | None:
    words = {
        ABBREVIATIONS.get(word, word) for word in (w.removesuffix("s") for w in words_of(name))
    }
    units = words & DAYS_IN.keys()
    return DAYS_IN[units.pop()] if len(units) == 1 else None
