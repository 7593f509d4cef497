"""In-sample residuals of scikit-learn's random forest regressor, without storing a tree.

Each predictor is sorted once. A bootstrap sample is a weight for each row, a node is a slice of
every predictor's sorted list, and a leaf adds its mean straight to the rows that reach it.
Positions are unsigned throughout, which spares numba a check for negative indices.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import helper, kernel, to_bits
from losam.numerics.threads import each

TREES = 100  # scikit-learn's default, which the paper uses
CHUNK = 10  # trees in one task: fixed, so that sums round alike at any thread count
TIE = np.float32(1e-7)  # scikit-learn never splits between values this close
ZERO = np.uint64(0)
ONE = np.uint64(1)
POSITION = (1 << 28) - 1  # a split is one integer: its gain's high bits, then its position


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
        # Stable, so that tied rows are summed in one order on every processor.
        ranked = np.argsort(values, axis=1, kind="stable").astype(np.uint32)
        tied = (np.diff(np.sort(values, axis=1), axis=1) <= TIE).any(axis=1)
        tried = int(np.sqrt(len(values))) if self.sqrt_features else len(values)
        limits = self.max_depth, self.min_samples_split, self.min_samples_leaf, tried
        centred = y - y.mean()
        seeds = np.random.SeedSequence(seed).generate_state(TREES, np.uint64)
        sums = each(
            lambda chunk: _grow(values, ranked, tied, centred, chunk, *limits),
            seeds.reshape(-1, CHUNK),
        )
        return centred - np.sum(sums, axis=0) / TREES


@helper
def _draw(state: Any, bound: int) -> tuple[Any, Any]:
    """SplitMix64: the next state, and an integer below `bound`."""
    state += np.uint64(0x9E3779B97F4A7C15)
    z = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state, ((z >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32)


@helper
def _split(running: Any, f: Any, a: Any, w0: float, s0: float, weight: float, mean: float) -> int:
    """The fall in squared error from a cut before position a, packed so that `max` picks it."""
    w = running[f, a, 0] - w0
    excess = running[f, a, 1] - s0 - w * mean
    return (to_bits(excess * excess / (w * (weight - w))) & ~POSITION) | np.int64(a)


@helper
def _partition(
    lists: Any, f: Any, start: Any, stop: Any, values: Any, by: Any, threshold: float, spare: Any
) -> Any:
    """Move a node's rows at or below the threshold to the front of list f, keeping their order."""
    left, right = start, ZERO
    for a in range(start, stop):
        row = lists[f, a]
        goes_left = np.uint64(values[by, row] <= threshold)
        lists[f, left] = spare[right] = row
        left += goes_left
        right += ONE - goes_left
    for a in range(right):
        lists[f, left + a] = spare[a]
    return left


@kernel("f8[::1](f4[:, ::1], u4[:, ::1], b1[::1], f8[::1], u8[::1], i8, i8, i8, i8)")
def _grow(
    values: Any,
    ranked: Any,
    tied: Any,
    y: Floats,
    seeds: Any,
    max_depth: int,
    min_split: int,
    min_leaf: int,
    tried: int,
) -> Floats:
    """The summed predictions of one tree for each seed."""
    q, n = values.shape
    leaf = np.uint64(min_leaf)
    smallest = np.uint64(max(min_split, 2 * min_leaf))
    prediction = np.zeros(n)
    counts = np.empty(n, np.uint8)
    bag = np.empty((n, 2))  # a row's weight, and its weight times y
    lists = np.empty((q + 1, n + 1), np.uint32)  # the last one holds the rows out of the bag
    spare = np.empty(n + 1, np.uint32)
    running = np.empty((q, n + 1, 2))  # totals of `bag` before each position of a list
    features = np.empty(q, np.uint64)
    nodes = np.empty((max_depth + 2, 6), np.uint64)
    totals = np.empty((max_depth + 2, 2))
    outside = np.uint64(q)

    for state in seeds:
        for a in range(n):
            counts[a] = 0
        for _ in range(n):
            state, row = _draw(state, n)
            counts[row] += 1
        weight = float(n)
        total = 0.0
        left_out = ZERO
        drawn = ZERO
        for a in range(n):
            bag[a, 0] = counts[a]
            bag[a, 1] = counts[a] * y[a]
            total += bag[a, 1]
            lists[outside, left_out] = a
            left_out += np.uint64(counts[a] == 0)
        for f in range(q):
            features[f] = f
            drawn = ZERO
            for a in range(n):
                lists[f, drawn] = ranked[f, a]
                drawn += np.uint64(counts[ranked[f, a]] > 0)

        # `summed` is the predictor whose running totals still hold for this node.
        start = ZERO
        stop = drawn
        out_start = ZERO
        out_stop = left_out
        depth = ZERO
        summed = outside
        pending = 0
        while True:
            best = 0
            chosen = summed if summed != outside else ZERO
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
                    if values[f, lists[f, stop - ONE]] <= values[f, lists[f, start]] + TIE:
                        continue
                    varied = True
                    if f != summed:
                        w = s = running[f, start, 0] = running[f, start, 1] = 0.0
                        for a in range(start, stop - ONE):
                            w += bag[lists[f, a], 0]
                            s += bag[lists[f, a], 1]
                            running[f, a + ONE, 0] = w
                            running[f, a + ONE, 1] = s
                    w0, s0 = running[f, start, 0], running[f, start, 1]
                    top = 0
                    if tied[f]:
                        for a in range(start + leaf, stop - leaf + ONE):
                            split = _split(running, f, a, w0, s0, weight, mean)
                            gap = values[f, lists[f, a]] > values[f, lists[f, a - ONE]] + TIE
                            top = max(top, split * gap)
                    else:
                        for a in range(start + leaf, stop - leaf + ONE):
                            top = max(top, _split(running, f, a, w0, s0, weight, mean))
                    if top > best:
                        best = top
                        chosen = f
            if best == 0:
                for a in range(start, stop):
                    prediction[lists[chosen, a]] += mean
                for a in range(out_start, out_stop):
                    prediction[lists[outside, a]] += mean
                if pending == 0:
                    break
                pending -= 1
                start, stop = nodes[pending, 0], nodes[pending, 1]
                out_start = nodes[pending, 2]
                out_stop = nodes[pending, 3]
                depth = nodes[pending, 4]
                summed = nodes[pending, 5]
                weight = totals[pending, 0]
                total = totals[pending, 1]
                continue

            cut = np.uint64(best & POSITION)
            below = lists[chosen, cut - ONE]
            above = lists[chosen, cut]
            threshold = 0.5 * values[chosen, below] + 0.5 * values[chosen, above]
            depth += ONE
            if depth < max_depth and max(cut - start, stop - cut) >= smallest:
                for f in range(outside):
                    if f != chosen:
                        _partition(lists, f, start, stop, values, chosen, threshold, spare)
            out_cut = _partition(
                lists, outside, out_start, out_stop, values, chosen, threshold, spare
            )
            left_weight = running[chosen, cut, 0] - running[chosen, start, 0]
            left_total = running[chosen, cut, 1] - running[chosen, start, 1]
            nodes[pending, 0] = cut
            nodes[pending, 1] = stop
            nodes[pending, 2] = out_cut
            nodes[pending, 3] = out_stop
            nodes[pending, 4] = depth
            nodes[pending, 5] = chosen
            totals[pending, 0] = weight - left_weight
            totals[pending, 1] = total - left_total
            pending += 1
            stop = cut
            out_stop = out_cut
            summed = chosen
            weight = left_weight
            total = left_total
    return prediction
