"""The event and the horizon of a time-to-event outcome, checked against the data."""

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.effects.data.request import Request
from losam.effects.data.typed_values import given_number, truths_of, value_text
from losam.tables.cleaning.identifiers import words_of
from losam.tables.sheet import Field
from losam.tables.table import Table

EVENT = {"event", "dead", "died", "death", "deceased", "failed", "failure", "relapse", "relapsed"}
NO_EVENT = {"censored", "censor", "cens", "alive", "living", "survived", "no", "none", "not"}


def event_of(outcome: Field, values: list[float], notices: Notices) -> float:
    """Return the outcome's value that marks the event. Warn if that is a guess."""
    if len(values) != 2:
        raise ValueError(
            f"with {option('duration')}, the outcome says whether that ended in the event, so it"
            f" has two values. {outcome.name!r} has {len(values):,}"
        )
    texts = [value_text(outcome, value, exact=True) for value in values]
    first, second = truths_of(texts) or map(_says_event, texts)
    if first > second:
        values, texts = values[::-1], texts[::-1]
    if first == second or words_of(outcome.name) & NO_EVENT:
        notices.warn(
            Kind.EVENT_GUESSED,
            f"The rows with {outcome.name!r} at {texts[1]} were taken to have had the event, and"
            f" those at {texts[0]} to be censored. If it is the other way round, the answer is"
            " wrong: give an outcome that is 1 for the event.",
            [outcome.name],
        )
    return values[1]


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
    horizon = given_number(field, request.horizon)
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


def _says_event(label: str) -> int:
    """Return 1 if a label says that the event came, -1 if it denies that, and otherwise 0."""
    words = words_of(label)
    return -1 if words & NO_EVENT else int(bool(words & EVENT))
