"""Which open columns to ask the user about: those whose role moves the effect past its error."""

from typing import NamedTuple

from losam.effects.adjustment.bounds import Bounds
from losam.effects.adjustment.roles import AdjustmentSet
from losam.effects.estimators.inference import Interval

MAX_TRIED_ALONE = 8  # columns, each of which costs an estimate
MIN_SURROGATE_SHIFT = (
    0.6  # standard errors, by which the guide must move for a set to be worth an estimate
)
MIN_SHIFT_RETAINED = 0.8  # share of a group's move that its members must make


class Asked(NamedTuple):
    """The effect if the cause can have changed none of these columns, and if all of them."""

    columns: frozenset[int]
    if_before: float
    if_after: float


def questions_of(bounds: Bounds) -> list[Asked]:
    """The largest difference first. There is one at least, if any estimate is far off."""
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
    """Of a few columns, all: the guide cannot see a step or a joint condition."""
    columns = sorted(bounds.roles.open)
    if len(columns) <= MAX_TRIED_ALONE and not bounds.is_long:
        return columns
    moves = {k: _surrogate_shift(bounds, frozenset([k])) for k in columns}
    ranked = sorted(columns, key=moves.__getitem__, reverse=True)
    return [k for k in ranked[:MAX_TRIED_ALONE] if moves[k] > MIN_SURROGATE_SHIFT]


def _behind_the_furthest(bounds: Bounds) -> list[AdjustmentSet]:
    """The columns that make the nearest of the far estimates, which no other question explains."""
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
    """Those of the columns that make most of their move together."""
    needed = MIN_SHIFT_RETAINED * _surrogate_shift(bounds, changed)
    for k in sorted(changed, key=lambda k: (-_surrogate_shift(bounds, changed - {k}), k)):
        if len(changed) > 1 and _surrogate_shift(bounds, changed - {k}) >= needed:
            changed -= {k}
    return changed


def _alike(bounds: Bounds, columns: frozenset[int]) -> list[frozenset[int]]:
    """Those that are guessed to be before, and the rest. One reply changes each part whole."""
    return [part for part in (columns & bounds.guess, columns - bounds.guess) if part]


def _shift(bounds: Bounds, changed: frozenset[int]) -> float:
    """How far the effect moves with these columns' roles, in the larger of its two errors."""
    return _apart(bounds.estimated(bounds.guess), bounds.estimated(bounds.guess ^ changed))


def _surrogate_shift(bounds: Bounds, changed: frozenset[int]) -> float:
    """The same by the guide alone."""
    effect, error = bounds.surrogate.effect(bounds.guess)
    other, its_error = bounds.surrogate.effect(bounds.guess ^ changed)
    return abs(effect - other) / max(error, its_error)


def _apart(first: Interval, second: Interval) -> float:
    rounding = 1e-9 * abs(first.value) + 1e-300
    return abs(first.value - second.value) / max(
        first.standard_error, second.standard_error, rounding
    )
