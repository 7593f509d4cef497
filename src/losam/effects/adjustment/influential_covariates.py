"""The columns of unknown timing whose role moves the effect by more than a standard error."""

from typing import NamedTuple

from losam.effects.adjustment.bounds import Bounds
from losam.effects.estimators.inference import Interval

MAX_TRIED_ALONE = 8  # columns, each of which costs an estimate
MIN_SURROGATE_SHIFT = 0.6  # in standard errors, for a column to be worth a full estimate
MIN_SHIFT_RETAINED = 0.8  # fraction of a group's shift that its remaining members must make


class Asked(NamedTuple):
    """The effect if this column is pre-treatment, and if it is post-treatment."""

    column: int
    if_before: float
    if_after: float


def questions_of(bounds: Bounds) -> list[Asked]:
    """Return a question for each column, from that which widens the bounds most.

    A column is asked about if it moves the effect alone, or is one of the few that do so together.
    """
    columns = {k for k in _worth_trying(bounds) if _shift(bounds, frozenset([k])) > 1}
    for sign in (-1, 1):
        free = bounds.roles.open - columns
        group = _fewest(bounds, bounds.guess ^ bounds.surrogate.furthest(bounds.guess, free, sign))
        if _surrogate_shift(bounds, group) > MIN_SURROGATE_SHIFT and _shift(bounds, group) > 1:
            columns |= _foremost(bounds, group)
    columns = columns or _foremost(bounds, _behind_the_furthest(bounds))
    questions = [
        Asked(
            k,
            bounds.estimated(bounds.guess | {k}).value,
            bounds.estimated(bounds.guess - {k}).value,
        )
        for k in sorted(columns)
    ]
    return sorted(
        questions,
        key=lambda asked: (
            -max(abs(asked.if_before - asked.if_after) / 2, bounds.narrowing(asked.column))
        ),
    )


def _foremost(bounds: Bounds, group: frozenset[int]) -> set[int]:
    return set(sorted(group, key=lambda k: (-bounds.narrowing(k), k))[:MAX_TRIED_ALONE])


def _worth_trying(bounds: Bounds) -> list[int]:
    """Return the columns to try alone. Of a few, that is all: the surrogate misses steps."""
    columns = sorted(bounds.roles.open)
    if len(columns) <= MAX_TRIED_ALONE and not bounds.is_long:
        return columns
    moves = {k: _surrogate_shift(bounds, frozenset([k])) for k in columns}
    ranked = sorted(columns, key=moves.__getitem__, reverse=True)
    return [k for k in ranked[:MAX_TRIED_ALONE] if moves[k] > MIN_SURROGATE_SHIFT]


def _behind_the_furthest(bounds: Bounds) -> frozenset[int]:
    """Return the columns behind the nearest far estimate, if there is one."""
    far = [bounds.guess ^ adjusted for adjusted in bounds.estimates]
    changed = min((each for each in far if _shift(bounds, each) > 1), key=len, default=frozenset())
    fewest = _fewest(bounds, changed)
    return fewest if _shift(bounds, fewest) > 1 else changed


def _fewest(bounds: Bounds, changed: frozenset[int]) -> frozenset[int]:
    """Return the fewest of the columns that make most of their joint shift."""
    needed = MIN_SHIFT_RETAINED * _surrogate_shift(bounds, changed)
    for k in sorted(changed, key=lambda k: (-_surrogate_shift(bounds, changed - {k}), k)):
        if len(changed) > 1 and _surrogate_shift(bounds, changed - {k}) >= needed:
            changed -= {k}
    return changed


def _shift(bounds: Bounds, changed: frozenset[int]) -> float:
    """Return how far these columns' roles move the effect, in the larger standard error."""
    return _apart(bounds.estimated(bounds.guess), bounds.estimated(bounds.guess ^ changed))


def _surrogate_shift(bounds: Bounds, changed: frozenset[int]) -> float:
    """Return the same shift according to the linear surrogate."""
    effect, standard_error = bounds.surrogate.effect(bounds.guess)
    other, other_standard_error = bounds.surrogate.effect(bounds.guess ^ changed)
    return abs(effect - other) / max(standard_error, other_standard_error)


def _apart(first: Interval, second: Interval) -> float:
    rounding = 1e-9 * abs(first.value) + 1e-300
    return abs(first.value - second.value) / max(
        first.standard_error, second.standard_error, rounding
    )
