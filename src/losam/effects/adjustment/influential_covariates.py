"""The columns of unknown timing whose role moves the effect by more than a standard error."""

from typing import NamedTuple

from losam.effects.adjustment.bounds import Bounds
from losam.effects.adjustment.roles import AdjustmentSet
from losam.effects.estimators.inference import Interval

MAX_TRIED_ALONE = 8  # columns, each of which costs an estimate
MIN_SURROGATE_SHIFT = (  # in standard errors, for a set to be worth a full estimate
    0.6  # standard errors, by which the guide must move for a set to be worth an estimate
)
MIN_SHIFT_RETAINED = 0.8  # fraction of a group's shift that its remaining members must make


class Asked(NamedTuple):
    """The effect if all these columns are pre-treatment, and if all are post-treatment."""

    columns: frozenset[int]
    if_before: float
    if_after: float


def questions_of(bounds: Bounds) -> list[Asked]:
    """Return the questions, the largest shift first. Any far estimate gives at least one."""
    groups = [frozenset([k]) for k in _worth_trying(bounds) if _shift(bounds, frozenset([k])) > 1]
    for sign in (-1, 1):
        free = bounds.roles.open.difference(*groups)
        changed = bounds.guess ^ bounds.surrogate.furthest(bounds.guess, free, sign)
        parts = _alike(bounds, _fewest(bounds, changed))
        likely = [part for part in parts if _surrogate_shift(bounds, part) > MIN_SURROGATE_SHIFT]
        groups += [part for part in likely if _shift(bounds, part) > 1]
    if not groups:
        groups = _behind_the_furthest(bounds)
    questions = [
        Asked(
            columns,
            bounds.estimated(bounds.guess | columns).value,
            bounds.estimated(bounds.guess - columns).value,
        )
        for columns in groups
    ]
    return sorted(questions, key=lambda asked: -abs(asked.if_before - asked.if_after))


def _worth_trying(bounds: Bounds) -> list[int]:
    """Return the columns to try alone. Of a few, that is all: the surrogate misses steps."""
    columns = sorted(bounds.roles.open)
    if len(columns) <= MAX_TRIED_ALONE and not bounds.is_long:
        return columns
    moves = {k: _surrogate_shift(bounds, frozenset([k])) for k in columns}
    ranked = sorted(columns, key=moves.__getitem__, reverse=True)
    return [k for k in ranked[:MAX_TRIED_ALONE] if moves[k] > MIN_SURROGATE_SHIFT]


def _behind_the_furthest(bounds: Bounds) -> list[AdjustmentSet]:
    """Return the columns behind the nearest far estimate that no question explains."""
    far = [bounds.guess ^ adjusted for adjusted in bounds.estimates]
    far = [changed for changed in far if _shift(bounds, changed) > 1]
    if not far:
        return []
    changed = min(far, key=len)
    fewest = _fewest(bounds, changed)
    if _shift(bounds, fewest) > 1:
        changed = fewest
    return [part for part in _alike(bounds, changed) if _shift(bounds, part) > 0.5] or [changed]


def _fewest(bounds: Bounds, changed: frozenset[int]) -> frozenset[int]:
    """Return the fewest of the columns that make most of their joint shift."""
    needed = MIN_SHIFT_RETAINED * _surrogate_shift(bounds, changed)
    for k in sorted(changed, key=lambda k: (-_surrogate_shift(bounds, changed - {k}), k)):
        if len(changed) > 1 and _surrogate_shift(bounds, changed - {k}) >= needed:
            changed -= {k}
    return changed


def _alike(bounds: Bounds, columns: frozenset[int]) -> list[frozenset[int]]:
    """Split the columns by their guessed role, so that one reply changes each part whole."""
    return [part for part in (columns & bounds.guess, columns - bounds.guess) if part]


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
