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

TOLERANCE = 1e-6  # nats within which two orders score alike
MIN_GAIN = 1e-3  # nats, for which a search goes on
TUCKS = 3  # at most, in one perturbation: more leave a deeper optimum, and are undone more often
MOVES = 100  # for each variable in one descent: a cap that is reached only if keys tie
FAR = 1e18  # the key of a limit that is not there

# A variable's state during one perturbation
UNTOUCHED = 0  # its local score is as it was
TOUCHED = 1  # its local score may have changed
QUEUED = 2  # and it is on the stack, waiting to be moved


class Option(NamedTuple):
    """A local score, and the parents that it needs."""

    score: float
    parents: tuple[int, ...]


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


class Ranking(NamedTuple):
    """One variable's options, best first, in the two forms that are asked for."""

    listed: list[Option]
    arrays: Options


def best_order(
    options: Sequence[Options],
    order: Sequence[int],
    before: Bools,
    perturbations: int,
    rng: np.random.Generator,
) -> list[int]:
    """The best order found from `order`. Both have i ahead of j wherever `before[i, j]`."""
    arrays = _joined(options)
    first_link, neighbours = arrays[-2:]
    walks = _random_walks(first_link, neighbours, perturbations, rng)
    keys = np.argsort(order).astype(float)
    before, bound = _with_bound(before)
    for batch in np.array_split(walks, 1 + len(walks) // max(len(keys), 30)):
        _search(*arrays, keys, before, bound, batch, False)
        keys = np.argsort(np.argsort(keys, kind="stable")).astype(float)  # even gaps again
    return np.argsort(keys).tolist()


def reversal_losses(
    options: Sequence[Options], order: Sequence[int], before: Bools, edges: Ints
) -> Floats:
    """Return for each edge (i, j) how much worse the best nearby order with j ahead of i is."""
    keys = np.argsort(order).astype(float)
    return _search(*_joined(options), keys, *_with_bound(before), np.ascontiguousarray(edges), True)


def after_reversals(
    options: Sequence[Options], order: Sequence[int], before: Bools, edges: Ints
) -> list[int]:
    """The order after each of these edges' reversals that lowers its score, the best first."""
    arrays = _joined(options)
    keys = np.argsort(order).astype(float)
    losses = _search(*arrays, keys, *_with_bound(before), np.ascontiguousarray(edges), True)
    gainful = edges[np.argsort(losses, kind="stable")[: np.sum(losses < -MIN_GAIN)]]
    if not len(gainful):
        return list(order)
    _search(*arrays, keys, *_with_bound(before), gainful, False)
    return np.argsort(keys, kind="stable").tolist()


def undominated(options: Sequence[Option]) -> list[Option]:
    """Best first, without those that a better subset always beats."""
    kept: list[Option] = []
    masks: list[int] = []
    for option in sorted(options):
        mask = sum(1 << parent for parent in option.parents)
        if all(earlier & ~mask for earlier in masks):
            kept.append(option)
            masks.append(mask)
    return kept


def _random_walks(first_link: Ints, neighbours: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Return random walks of one to `TUCKS` steps along the links, padded with -1."""
    degree = np.diff(first_link)
    if not count or not degree.any():
        return np.empty((0, TUCKS + 1), np.int64)
    walks = np.empty((count, TUCKS + 1), np.int64)
    walks[:, 0] = rng.choice(np.flatnonzero(degree), count)
    for k in range(TUCKS):
        here = walks[:, k]
        walks[:, k + 1] = neighbours[first_link[here] + rng.integers(degree[here])]
    lengths = rng.integers(1, TUCKS + 1, (count, 1))
    walks[np.arange(TUCKS + 1) > lengths] = -1
    return walks


def _with_bound(before: Bools) -> tuple[Bools, Bools]:
    """A copy for the kernel to write in, and which variables it binds."""
    return before.copy(), np.asarray((before | before.T).any(axis=0))


def _joined(options: Sequence[Options]) -> tuple[Any, ...]:
    """Three lists of lists, each as offsets and items: options, their parents, and links."""
    d = len(options)
    counts = [len(variable.scores) for variable in options]
    scores, sizes, members = map(np.concatenate, zip(*options, strict=True))
    children = np.repeat(np.repeat(np.arange(d), counts), sizes)
    ends, neighbours = np.divmod(np.union1d(children * d + members, members * d + children), d)
    first_option = np.cumsum([0, *counts])
    first_member = np.r_[0, np.cumsum(sizes)]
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
def _local_score(table: Any, keys: Floats, v: int) -> float:
    """The score of v's best option in this order."""
    scores = table[1]
    return scores[_best(table, keys, v)]


@helper
def _allowed_range(keys: Floats, before: Bools, v: int) -> tuple[float, float]:
    """The keys of the last variable that must precede v, and of the first that must follow it."""
    low, high = -FAR, FAR
    for u in range(len(keys)):
        if before[u, v] and keys[u] > low:
            low = keys[u]
        if before[v, u] and keys[u] < high:
            high = keys[u]
    return low, high


@helper
def _sort_between(links: Ints, keys: Floats, low: float, high: float, out: Ints) -> int:
    """Put the links whose keys lie between `low` and `high` in `out`, in order, and count them."""
    count = 0
    for u in links:
        if low < keys[u] < high:
            k = count
            while k and keys[out[k - 1]] > keys[u]:
                out[k] = out[k - 1]
                k -= 1
            out[k] = u
            count += 1
    return count


@helper
def _key_between(left: float, right: float, v: int) -> float:
    """A key for v in this gap. Each variable has a share of a gap to itself, so keys do not tie."""
    share = 0.3 + 0.4 * (v * 0.6180339887 % 1)
    if left <= -FAR:
        return right - share
    if right >= FAR:
        return left + share
    return left + share * (right - left)


@helper
def _insert(
    table: Any, links: Ints, keys: Floats, before: Bools, bound: bool, v: int, near: Ints
) -> bool:
    """Move v to its best place among its `links`. Returns whether that lowered the score.

    `before` is read only if v is `bound` by it, and `near` is scratch space.
    """
    low, high = _allowed_range(keys, before, v) if bound else (-FAR, FAR)
    count = _sort_between(links, keys, low, high, near)
    if not count:
        return False

    # Sweep v through each gap. Only the neighbour that it has just passed changes its score.
    home = target = keys[v]
    neighbours_change = 0.0
    at_home = -1e300
    lowest = 1e300
    for k in range(count + 1):
        left = keys[near[k - 1]] if k else low
        right = keys[near[k]] if k < count else high
        if k:
            neighbours_change -= _local_score(table, keys, near[k - 1])
        keys[v] = _key_between(left, right, v)
        if k:
            neighbours_change += _local_score(table, keys, near[k - 1])
        total = neighbours_change + _local_score(table, keys, v)
        if left < home < right:
            at_home = total
        if total < lowest and left < keys[v] < right:
            lowest = total
            target = keys[v]
    keys[v] = target if lowest < at_home - TOLERANCE else home
    return keys[v] != home


@helper
def _take_along(
    u: int, keys: Floats, limit: float, moved: Ints, count: int, low: float
) -> tuple[int, float]:
    """List the ancestor u in `moved` if it is past the limit, or else raise `low` to its key.

    Returns the new count of `moved`, and the new `low`.
    """
    if keys[u] < limit:
        return count, max(low, keys[u])
    if keys[u] == limit:
        return count, low
    for m in range(count):
        if moved[m] == u:
            return count, low
    moved[count] = u
    return count + 1, low


@helper
def _tuck(
    table: Any, keys: Floats, before: Bools, bound: Bools, late: int, early: int, moved: Ints
) -> int:
    """Put `late` and its ancestors ahead of `early`. They are listed in `moved`, and counted.

    Nothing moves if `early` must precede one of them.
    """
    _, _, first_member, members = table
    limit = keys[early]
    low = limit - 1  # no ancestor that stays is past this
    moved[0] = late
    count = 1
    done = 0
    while done < count:
        v = moved[done]
        done += 1
        if before[early, v]:
            return 0
        if bound[v]:
            for u in range(len(keys) - 1, -1, -1):
                if before[u, v]:
                    count, low = _take_along(u, keys, limit, moved, count, low)
        option = _best(table, keys, v)
        for k in range(first_member[option], first_member[option + 1]):
            count, low = _take_along(members[k], keys, limit, moved, count, low)

    # Squeeze them, in their order, into the later half of the gap between `low` and the limit.
    scale = (limit - low) / (keys[late] + 1 - limit) * 0.47
    for m in range(count):
        keys[moved[m]] = (low + limit) / 2 + (keys[moved[m]] - limit) * scale
    return count


@helper
def _queue(v: int, stack: Ints, state: Ints, size: int) -> int:
    """Put v on the stack unless it is there. Returns the stack's new size."""
    if state[v] == QUEUED:
        return size
    stack[size] = v
    state[v] = QUEUED
    return size + 1


@helper
def _descend(
    table: Any,
    graph: Any,
    keys: Floats,
    before: Bools,
    bound: Bools,
    work: Any,
    size: int,
    moves: int,
) -> int:
    """Insert each of the `size` queued variables, and queue the links of any that moves.

    Returns how many of the `moves` are left.
    """
    first_link, neighbours = graph
    stack, state, spare = work
    while size:
        size -= 1
        v = stack[size]
        state[v] = TOUCHED
        links = neighbours[first_link[v] : first_link[v + 1]]
        if moves and _insert(table, links, keys, before, bound[v], v, spare):
            moves -= 1
            for u in links:
                size = _queue(u, stack, state, size)
    return moves


@helper
def _perturb(
    table: Any, graph: Any, keys: Floats, before: Bools, bound: Bools, work: Any, walk: Ints
) -> tuple[int, int, int]:
    """Tuck the later end of each step of the walk ahead of the earlier, and queue all it touches.

    Returns the stack's size, and the first step's ends in their new order: -1 if it was refused.
    """
    first_link, neighbours = graph
    stack, state, moved = work
    size = 0
    ahead = behind = -1
    for step in range(len(walk) - 1):
        early = walk[step]
        late = walk[step + 1]
        if late < 0:
            break
        if keys[early] > keys[late]:
            early, late = late, early
        count = _tuck(table, keys, before, bound, late, early, moved)
        if count and step == 0:
            ahead, behind = late, early
        for v in moved[:count]:
            size = _queue(v, stack, state, size)
            for u in neighbours[first_link[v] : first_link[v + 1]]:
                size = _queue(u, stack, state, size)
    return size, ahead, behind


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
    """Iterated local search on `keys`, in place, with one perturbation for each walk.

    Returns each walk's change in score, which is infinite if its first tuck was refused.
    A `trial` only measures: its first tuck is never released, and `keys` are left as they were.
    """
    d = len(keys)
    table = first_option, scores, first_member, members
    graph = first_link, neighbours
    stack = np.empty(d, np.int64)
    state = np.empty(d, np.int64)
    work = stack, state, np.empty(d, np.int64)
    accepted_keys = np.empty(d)
    accepted_scores = np.empty(d)
    changes = np.empty(len(walks))

    # Start from a local optimum.
    if not trial:
        for v in range(d):
            stack[v] = v
            state[v] = QUEUED
        _descend(table, graph, keys, before, bound, work, d, MOVES * d)
    for v in range(d):
        accepted_scores[v] = _local_score(table, keys, v)

    for w in range(len(walks)):
        # 1. Perturb the order.
        for v in range(d):
            accepted_keys[v] = keys[v]
            state[v] = UNTOUCHED
        size, ahead, behind = _perturb(table, graph, keys, before, bound, work, walks[w])

        # 2. Descend with the first tuck held as a constraint, or the first move would undo it.
        moves = MOVES * d
        if ahead < 0:
            _descend(table, graph, keys, before, bound, work, size, moves)
        else:
            were_bound = bound[ahead], bound[behind]
            bound[ahead] = bound[behind] = True
            before[ahead, behind] = keys[ahead] < keys[behind]  # a later tuck may have undone it
            moves = _descend(table, graph, keys, before, bound, work, size, moves)
            before[ahead, behind] = False
            bound[ahead], bound[behind] = were_bound

            # 3. Release it, and descend again from its two ends.
            if not trial:
                size = _queue(ahead, stack, state, 0)
                size = _queue(behind, stack, state, size)
                _descend(table, graph, keys, before, bound, work, size, moves)

        # 4. Accept the new order unless it is worse. Equal ones drift across plateaus.
        change = 0.0
        for v in range(d):
            if state[v] != UNTOUCHED:
                change += _local_score(table, keys, v) - accepted_scores[v]
        changes[w] = np.inf if ahead < 0 else change
        for v in range(d):
            if trial or change > TOLERANCE:
                keys[v] = accepted_keys[v]
            elif state[v] != UNTOUCHED:
                accepted_scores[v] = _local_score(table, keys, v)
    return changes
