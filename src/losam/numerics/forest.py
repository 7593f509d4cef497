"""In-sample residuals of scikit-learn's random forest regressor.

Each predictor is sorted once, and forests with one seed share their bootstrap samples. A sample
is a weight for each row, and a node is a slice of every predictor's sorted list. A leaf adds its
mean straight to its rows, and only the rows out of the bag are sent down the finished tree.
Positions are unsigned throughout, which spares numba a check for negative indices.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import helper, kernel
from losam.numerics.splits import LANES, POSITION, best_split_from, split_at
from losam.numerics.threads import each

TREES = 100  # scikit-learn's default, which the paper uses
CHUNK = 10  # trees in one task: fixed, so that sums round alike at any thread count
TIE = np.float32(1e-7)  # scikit-learn never splits between values this close
ZERO = np.uint64(0)
ONE = np.uint64(1)


@dataclass(frozen=True)
class Forest:
    """Settings as in `RandomForestRegressor`; the defaults are the paper's."""

    max_depth: int = 10
    min_samples_split: int = 10
    min_samples_leaf: int = 5
    sqrt_features: bool = True

    def residual(self, predictors: Floats, y: Floats, seed: int) -> Floats:
        """y minus the forest's prediction from the rows of `predictors` (q, n)."""
        values = np.ascontiguousarray(predictors, dtype=np.float32)
        tied = (np.diff(np.sort(values, axis=1), axis=1) <= TIE).any(axis=1)
        # Stable, so that tied rows are summed in one order on every processor.
        ranked = np.argsort(values, axis=1, kind="stable" if tied.any() else None).astype(np.uint32)
        tried = int(np.sqrt(len(values))) if self.sqrt_features else len(values)
        limits = self.max_depth, self.min_samples_split, self.min_samples_leaf, tried
        centred = y - y.mean()
        sums = each(
            lambda chunk: _grow(values, ranked, tied, centred, *chunk, *limits),
            _bootstrap(len(y), seed),
        )
        return centred - np.sum(sums, axis=0) / TREES


@lru_cache(maxsize=1)
def _bootstrap(n: int, seed: int) -> list[tuple[Any, Any]]:
    """For each chunk of trees: how often each draws each row, and its generator's state after."""
    states = np.random.SeedSequence(seed).generate_state(TREES, np.uint64).reshape(-1, CHUNK)
    return [(_draw_rows(chunk, n), chunk) for chunk in states]


@helper
def _draw(state: Any, bound: int) -> tuple[Any, Any]:
    """SplitMix64: the next state, and an integer below `bound`."""
    state += np.uint64(0x9E3779B97F4A7C15)
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, ((z >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32)


@kernel("u1[:, ::1](u8[::1], i8)")
def _draw_rows(states: Any, n: int) -> Any:
    """Return the counts of n draws from each generator, whose state is advanced."""
    counts = np.zeros((len(states), n), np.uint8)
    for tree in range(len(states)):
        state = states[tree]
        for _ in range(n):
            state, row = _draw(state, n)
            counts[tree, row] += 1
        states[tree] = state
    return counts


@helper
def _accumulate(running: Any, lists: Any, bag: Any, f: Any, start: Any, stop: Any) -> None:
    """Set the running totals of a node's rows, in the order of list f."""
    w = s = running[f, start, 0] = running[f, start, 1] = 0.0
    for a in range(start, stop - ONE):
        row = lists[f, a]
        w += bag[row, 0]
        s += bag[row, 1]
        running[f, a + ONE, 0] = w
        running[f, a + ONE, 1] = s


@helper
def _partition(
    lists: Any, f: Any, start: Any, stop: Any, values: Any, by: Any, threshold: Any, spare: Any
) -> None:
    """Move a node's rows at or below the threshold to the front of list f, keeping their order."""
    left = start
    for a in range(start, stop):
        row = lists[f, a]
        lists[f, left] = spare[a - left] = row
        left += np.uint64(values[by, row] <= threshold)
    for a in range(stop - left):
        lists[f, left + a] = spare[a]


@kernel("f8[::1](f4[:, ::1], u4[:, ::1], b1[::1], f8[::1], u1[:, ::1], u8[::1], i8, i8, i8, i8)")
def _grow(
    values: Any,
    ranked: Any,
    tied: Any,
    y: Floats,
    counts: Any,
    states: Any,
    max_depth: int,
    min_split: int,
    min_leaf: int,
    tried: int,
) -> Floats:
    """The summed predictions of one tree for each bootstrap sample."""
    q, n = values.shape
    leaf = np.uint64(min_leaf)
    smallest = np.uint64(max(min_split, 2 * min_leaf))
    prediction = np.zeros(n)
    bag = np.empty((n, 2))  # a row's weight, and its weight times y
    lists = np.empty((q, n + 1), np.uint32)
    spare = np.empty(n + 1, np.uint32)
    left_out = np.empty(n + 1, np.uint32)
    running = np.zeros((q, n + LANES, 2))  # totals of `bag` before each position of a list
    features = np.empty(q, np.uint64)
    nodes = np.empty((max_depth + 2, 5), np.uint64)
    totals = np.empty((max_depth + 2, 2))
    no_feature = np.uint64(q)
    # The finished tree. A node's children are neighbours, and a leaf leads to itself.
    size = min(2 * n, 2 ** min(max_depth + 1, 30))
    tested = np.empty(size, np.uint32)
    thresholds = np.empty(size)
    first_child = np.empty(size, np.uint32)
    means = np.empty(size)

    for tree in range(len(states)):
        state = states[tree]
        weight = float(n)
        total = 0.0
        outside = ZERO
        drawn = ZERO
        for a in range(n):
            bag[a, 0] = counts[tree, a]
            bag[a, 1] = counts[tree, a] * y[a]
            total += bag[a, 1]
            left_out[outside] = a
            outside += np.uint64(counts[tree, a] == 0)
        for f in range(q):
            features[f] = f
            drawn = ZERO
            for a in range(n):
                row = ranked[f, a]
                lists[f, drawn] = row
                drawn += np.uint64(counts[tree, row] > 0)

        # `summed` is the predictor whose running totals still hold for this node.
        start = ZERO
        stop = drawn
        depth = ZERO
        summed = no_feature
        node = ZERO
        made = ONE
        pending = 0
        while True:
            best = 0
            chosen = summed if summed != no_feature else ZERO
            mean = total / weight
            if depth < max_depth and stop - start >= smallest:
                varied = False
                for k in range(q):
                    if k >= tried and varied:
                        break
                    if tried < q:
                        state, pick = _draw(state, q - k)
                        pick += np.uint64(k)
                        features[k], features[pick] = features[pick], features[k]
                    f = features[k]
                    span = values[f, lists[f, start]], values[f, lists[f, stop - ONE]]
                    if span[1] <= span[0] + TIE:
                        continue
                    varied = True
                    if f != summed:
                        _accumulate(running, lists, bag, f, start, stop)
                    first, last = start + leaf, stop - leaf
                    of_node = running[f, start, 0], running[f, start, 1], weight, mean
                    top = 0
                    if tied[f]:
                        for a in range(first, last + ONE):
                            gap = values[f, lists[f, a]] > values[f, lists[f, a - ONE]] + TIE
                            top = max(top, split_at(running, f, a, *of_node) * gap)
                    else:
                        while first <= last:
                            top = max(top, best_split_from(running, f, first, last, *of_node))
                            first += np.uint64(LANES)
                    if top > best:
                        best = top
                        chosen = f
            if best == 0:
                for a in range(start, stop):
                    prediction[lists[chosen, a]] += mean
                tested[node], thresholds[node], first_child[node] = 0, np.inf, node
                means[node] = mean
                if pending == 0:
                    break
                pending -= 1
                start, stop = nodes[pending, 0], nodes[pending, 1]
                node = nodes[pending, 2]
                depth = nodes[pending, 3]
                summed = nodes[pending, 4]
                weight = totals[pending, 0]
                total = totals[pending, 1]
                continue

            cut = np.uint64(best & POSITION)
            below = lists[chosen, cut - ONE]
            above = lists[chosen, cut]
            threshold = 0.5 * values[chosen, below] + 0.5 * values[chosen, above]
            tested[node], thresholds[node], first_child[node] = chosen, threshold, made
            depth += ONE
            if depth < max_depth and max(cut - start, stop - cut) >= smallest:
                for f in range(no_feature):
                    if f != chosen:
                        _partition(
                            lists, f, start, stop, values, chosen, values[chosen, below], spare
                        )
            left_weight = running[chosen, cut, 0] - running[chosen, start, 0]
            left_total = running[chosen, cut, 1] - running[chosen, start, 1]
            nodes[pending, 0] = cut
            nodes[pending, 1] = stop
            nodes[pending, 2] = made + ONE
            nodes[pending, 3] = depth
            nodes[pending, 4] = chosen
            totals[pending, 0] = weight - left_weight
            totals[pending, 1] = total - left_total
            pending += 1
            stop = cut
            node = made
            made += ONE + ONE
            summed = chosen
            weight = left_weight
            total = left_total

        reached = spare  # the node that each row out of the bag has come to
        for a in range(outside):
            reached[a] = 0
        for _ in range(max_depth):
            for a in range(outside):
                at = reached[a]
                reached[a] = first_child[at] + (values[tested[at], left_out[a]] > thresholds[at])
        for a in range(outside):
            prediction[left_out[a]] += means[reached[a]]
    return prediction
