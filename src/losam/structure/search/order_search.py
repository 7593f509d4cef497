"""The cheapest order, when each variable takes its cheapest listed parents among predecessors."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.numerics.compiled import helper, kernel

Option = tuple[float, tuple[int, ...]]  # a cost, and the parents that it needs


def best_order(
    options: Sequence[Sequence[Option]],
    order: Sequence[int],
    before: Bools,
    perturbations: int,
    rng: np.random.Generator,
) -> list[int]:
    """Move one variable at a time to its best place; then kick the order and repeat, `kicks` times.

    `order` must have i ahead of j wherever `before[i, j]`, and so does the result.
    """
    kept = [sorted(choices) for choices in options]
    flat = [option for choices in kept for option in choices]
    parents = np.full((len(flat), 1 + max(len(p) for _, p in flat)), -1)
    for row, (_, members) in zip(parents, flat, strict=True):
        row[: len(members)] = members
    table = np.cumsum([0, *map(len, kept)]), np.array([score for score, _ in flat]), parents
    draws = rng.random((perturbations, 3, 2))
    return _search(*table, np.array(order), np.ascontiguousarray(before), draws).tolist()


def undominated(options: Sequence[Option]) -> list[Option]:
    """Cheapest first, without those that a cheaper subset always beats."""
    kept: list[Option] = []
    masks: list[int] = []
    for option in sorted(options):
        mask = sum(1 << parent for parent in option[1])
        if all(earlier & ~mask for earlier in masks):
            kept.append(option)
            masks.append(mask)
    return kept


@helper
def _best_score(starts: Ints, scores: Floats, parents: Ints, place: Ints, v: int) -> float:
    for option in range(starts[v], starts[v + 1]):
        k = 0
        while parents[option, k] >= 0 and place[parents[option, k]] < place[v]:
            k += 1
        if parents[option, k] < 0:
            return scores[option]
    return np.inf


@helper
def _swap(order: Ints, place: Ints, k: int) -> None:
    """Exchange the variables at k and k + 1."""
    order[k], order[k + 1] = order[k + 1], order[k]
    place[order[k]], place[order[k + 1]] = k, k + 1


@helper
def _move(order: Ints, place: Ints, before: Bools, v: int, target: int) -> None:
    """Take v towards the target position, as far as `before` allows."""
    while place[v] < target and not before[v, order[place[v] + 1]]:
        _swap(order, place, place[v])
    while place[v] > target and not before[order[place[v] - 1], v]:
        _swap(order, place, place[v] - 1)


@kernel("i8[::1](i8[::1], f8[::1], i8[:, ::1], i8[::1], b1[:, ::1], f8[:, :, ::1])")
def _search(
    starts: Ints, scores: Floats, parents: Ints, order: Ints, before: Bools, draws: Any
) -> Ints:
    d = len(order)
    linked = np.zeros((d, d), np.bool_)  # [u, v]: some option of v has u as a parent
    for v in range(d):
        for option in range(starts[v], starts[v + 1]):
            for u in parents[option]:
                if u >= 0:
                    linked[u, v] = True
    place = np.empty(d, np.int64)
    best, least = order.copy(), np.inf
    for perturbation in range(len(draws) + 1):
        for k in range(d):
            order[k], place[best[k]] = best[k], k
        if perturbation:
            for which, where in draws[perturbation - 1]:
                _move(order, place, before, int(which * d), int(where * d))
        improved = True
        while improved:
            improved = False
            for v in range(d):
                home = place[v]
                _move(order, place, before, v, 0)
                own = _best_score(starts, scores, parents, place, v)
                others, at_home, lowest, target = 0.0, 0.0, np.inf, home
                while True:
                    if place[v] == home:
                        at_home = own + others
                    if own + others < lowest:
                        lowest, target = own + others, place[v]
                    if place[v] == d - 1 or before[v, order[place[v] + 1]]:
                        break
                    u = order[place[v] + 1]
                    if linked[v, u]:
                        others -= _best_score(starts, scores, parents, place, u)
                    _swap(order, place, place[v])
                    if linked[v, u]:
                        others += _best_score(starts, scores, parents, place, u)
                    if linked[u, v]:
                        own = _best_score(starts, scores, parents, place, v)
                improved |= lowest < at_home - 1e-6
                _move(order, place, before, v, target if lowest < at_home + 1e-6 else home)
        total = 0.0
        for v in range(d):
            total += _best_score(starts, scores, parents, place, v)
        if total < least + 1e-6:  # equal orders are accepted, to drift across plateaus
            best, least = order.copy(), min(total, least)
    return best
