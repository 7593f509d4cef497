"""Iterated local search over orders, given each variable's scored parent sets.

An order is a real key for each variable, so a move looks only at the variables that it is linked
to. Local search inserts one variable at its best place (Teyssier and Koller, UAI 2005), and a
perturbation tucks one, with its ancestors, ahead of another (Lam, Andrews and Ramsey, UAI 2022).
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.numerics.compiled import helper, kernel

Option = tuple[float, tuple[int, ...]]  # a local score, and the parents that it needs
TOLERANCE = 1e-6  # nats within which two orders score alike
TUCKS = 3  # at most, in one perturbation: more leave a deeper optimum, and are undone more often


class Options(NamedTuple):
    """One variable's parent sets, best first."""

    scores: Floats
    sizes: Ints
    members: Ints  # of every set, end to end

    @classmethod
    def of(cls, options: Sequence[Option]) -> "Options":
        """The same as arrays."""
        scores, sets = zip(*sorted(options), strict=True)
        members = [i for parents in sets for i in parents]
        return cls(np.array(scores), np.array(list(map(len, sets))), np.array(members, np.int64))


def best_order(
    options: Sequence[Options],
    order: Sequence[int],
    before: Bools,
    perturbations: int,
    rng: np.random.Generator,
) -> list[int]:
    """The best order found from `order`. Both have i ahead of j wherever `before[i, j]`."""
    arrays = _joined(options)
    starts, neighbours = arrays[-2:]
    linked, degree = np.flatnonzero(np.diff(starts)), np.diff(starts)
    walks = np.empty((perturbations if len(linked) else 0, TUCKS + 1), np.int64)
    if len(walks):  # each is a short random walk along the links
        walks[:, 0] = rng.choice(linked, len(walks))
        for k in range(TUCKS):
            here = walks[:, k]
            walks[:, k + 1] = neighbours[starts[here] + rng.integers(degree[here])]
        walks[np.arange(TUCKS + 1) > rng.integers(1, TUCKS + 1, (len(walks), 1))] = -1
    keys, (before, bound) = np.argsort(order).astype(float), _with_bound(before)
    for some in np.array_split(walks, 1 + len(walks) // max(len(keys), 30)):
        _search(*arrays, keys, before, bound, some, False)
        keys = np.argsort(np.argsort(keys, kind="stable")).astype(float)  # even gaps again
    return np.argsort(keys).tolist()


def reversal_losses(
    options: Sequence[Options], order: Sequence[int], before: Bools, edges: Ints
) -> Floats:
    """For each row (i, j) of `edges`, how much worse the best nearby order with j ahead of i is."""
    keys = np.argsort(order).astype(float)
    return _search(*_joined(options), keys, *_with_bound(before), np.ascontiguousarray(edges), True)


def undominated(options: Sequence[Option]) -> list[Option]:
    """Best first, without those that a better subset always beats."""
    kept: list[Option] = []
    masks: list[int] = []
    for option in sorted(options):
        mask = sum(1 << parent for parent in option[1])
        if all(earlier & ~mask for earlier in masks):
            kept.append(option)
            masks.append(mask)
    return kept


def _with_bound(before: Bools) -> tuple[Bools, Bools]:
    """A copy for the kernel to write in, and which variables it binds."""
    return before.copy(), np.asarray((before | before.T).any(axis=0))


def _joined(options: Sequence[Options]) -> tuple[Any, ...]:
    """Three lists of lists, each as offsets and items: options, their parents, and links."""
    d, counts = len(options), [len(own.scores) for own in options]
    scores, sizes, members = map(np.concatenate, zip(*options, strict=True))
    children = np.repeat(np.repeat(np.arange(d), counts), sizes)
    ends, neighbours = np.divmod(np.union1d(children * d + members, members * d + children), d)
    first_option, first_member = np.cumsum([0, *counts]), np.r_[0, np.cumsum(sizes)]
    first_link = np.searchsorted(ends, np.arange(d + 1))
    return first_option, scores, first_member, members, first_link, neighbours


@helper
def _best(table: Any, keys: Floats, v: int) -> int:
    """v's best option whose parents all precede it. The last is always possible."""
    first_option, _, first_member, members = table
    for option in range(first_option[v], first_option[v + 1] - 1):
        k = first_member[option]
        while k < first_member[option + 1] and keys[members[k]] < keys[v]:
            k += 1
        if k == first_member[option + 1]:
            return option
    return first_option[v + 1] - 1


@helper
def _insert(
    table: Any, links: Ints, keys: Floats, before: Bools, bound: bool, v: int, near: Ints
) -> bool:
    """Move v to its best place among its `links`. Returns whether that lowered the score.

    `before` is read only if v is `bound` by it.
    """
    scores, home, low, high, count = table[1], keys[v], -1e18, 1e18, 0
    for u in range(len(keys) * bound):
        if before[u, v] and keys[u] > low:
            low = keys[u]
        if before[v, u] and keys[u] < high:
            high = keys[u]
    for u in links:  # those that it may pass, by insertion sort
        if low < keys[u] < high:
            k, count = count, count + 1
            while k and keys[near[k - 1]] > keys[u]:
                near[k], k = near[k - 1], k - 1
            near[k] = u
    others, at_home, lowest, target = 0.0, -1e300, 1e300, home
    share = 0.3 + 0.4 * (v * 0.6180339887 % 1)  # of a gap: its own, so that keys do not tie
    for k in range(count + 1 if count else 0):
        left = keys[near[k - 1]] if k else low
        right = keys[near[k]] if k < count else high
        if k:
            others -= scores[_best(table, keys, near[k - 1])]
        if left < -1e17 or right > 1e17:
            keys[v] = right - share if left < -1e17 else left + share
        else:
            keys[v] = left + share * (right - left)
        if k:
            others += scores[_best(table, keys, near[k - 1])]
        total = others + scores[_best(table, keys, v)]
        if left < home < right:
            at_home = total
        if total < lowest and left < keys[v] < right:
            lowest, target = total, keys[v]
    keys[v] = target if lowest < at_home - TOLERANCE else home
    return keys[v] != home


@helper
def _tuck(
    table: Any, keys: Floats, before: Bools, bound: Bools, late: int, early: int, moved: Ints
) -> int:
    """Put `late` and its ancestors ahead of `early`. They are listed in `moved`, and counted."""
    first_member, members, limit = table[2], table[3], keys[early]
    moved[0], count, done, low = late, 1, 0, limit - 1
    while done < count:
        v, done = moved[done], done + 1
        if before[early, v]:
            return 0
        option = _best(table, keys, v)
        for k in range(first_member[option] - len(keys) * bound[v], first_member[option + 1]):
            u = first_member[option] - 1 - k  # first those that must precede v, then its parents
            if u < 0:
                u = members[k]
            elif not before[u, v]:
                continue
            if keys[u] < limit and keys[u] > low:
                low = keys[u]
            new = keys[u] > limit
            for m in range(count if new else 0):
                new = new and moved[m] != u
            if new:
                moved[count], count = u, count + 1
    scale = (limit - low) / (keys[late] + 1 - limit) * 0.47
    for m in range(count):
        keys[moved[m]] = (low + limit) / 2 + (keys[moved[m]] - limit) * scale
    return count


@kernel(
    "f8[::1](i8[::1], f8[::1], i8[::1], i8[::1], i8[::1], i8[::1], f8[::1], b1[:, ::1],"
    " b1[::1], i8[:, ::1], b1)"
)
def _search(
    first_option: Ints,
    scores: Floats,
    first_member: Ints,
    members: Ints,
    first_link: Ints,
    neighbours: Ints,
    keys: Floats,
    before: Bools,
    bound: Bools,
    walks: Ints,
    trial: bool,
) -> Floats:
    """Local search on `keys`, in place, and again after the tucks along each walk.

    Returns each walk's change in score. A `trial` holds its first tuck throughout, and is undone.
    """
    d, table = len(keys), (first_option, scores, first_member, members)
    changes, kept, local = np.empty(len(walks)), np.empty(d), np.empty(d)
    stack, spare, state = np.empty(d, np.int64), np.empty(d, np.int64), np.empty(d, np.int64)
    for w in range(-1, len(walks)):
        size, first, second = 0, -1, -1
        for v in range(d):  # a state is 1 once its score may have changed, and 2 on the stack
            kept[v], state[v] = keys[v], 0
            if w < 0:
                stack[size], state[v], size = v, 2, size + 1
        for step in range(walks.shape[1] - 1 if w >= 0 else 0):
            a, b = walks[w, step], walks[w, step + 1]
            if b < 0:
                break
            if keys[a] > keys[b]:
                a, b = b, a
            count = _tuck(table, keys, before, bound, b, a, spare)
            if count and not step:
                first, second = b, a
            for m in range(count):
                v = spare[m]
                for k in range(first_link[v] - 1, first_link[v + 1]):
                    u = v if k < first_link[v] else neighbours[k]
                    if state[u] != 2:
                        stack[size], state[u], size = u, 2, size + 1
        if first >= 0 and keys[first] < keys[second]:  # held so until local search is done
            before[first, second] = True
        failed, moves = first < 0, 100 * d if w >= 0 or not trial else 0  # a cap, in case keys tie
        while size:
            size -= 1
            v, state[stack[size]] = stack[size], 1
            links = neighbours[first_link[v] : first_link[v + 1]]
            if moves and _insert(
                table, links, keys, before, bound[v] | (v == first) | (v == second), v, spare
            ):
                moves -= 1
                for u in links:
                    if state[u] != 2:
                        stack[size], state[u], size = u, 2, size + 1
            if first >= 0 and not size:
                before[first, second] = False
                if not trial:
                    stack[0], stack[1], size = first, second, 2
                    state[first] = state[second] = 2
                first = -1
        change = 0.0
        for v in range(d if w >= 0 else 0):
            if state[v]:
                change += scores[_best(table, keys, v)] - local[v]
        if w >= 0:
            changes[w] = np.inf if failed else change
        for v in range(d):
            if w >= 0 and (trial or change > TOLERANCE):  # equal ones drift across plateaus
                keys[v] = kept[v]
            elif state[v]:
                local[v] = scores[_best(table, keys, v)]
    return changes
