"""A layered layout of a graph, causes on top, with long edges routed between the boxes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

Point = tuple[float, float]
Layout = tuple[dict[int, Point], dict[tuple[int, int], list[Point]]]
Node = Any  # a variable, or a bend in a long edge
GAP, LANE = 0.3, 0.1  # inches between boxes, and the width kept for a passing edge
SWEEPS = 8  # more sweeps over the layers cross fewer edges, and take longer


def layered(
    order: Sequence[int],
    edges: Sequence[tuple[int, int]],
    widths: Sequence[float],
    above: Sequence[tuple[int, int]] = (),
) -> Layout:
    """Each node's (x in inches, layer), and the points that each edge passes through.

    In each pair of `above`, the first is drawn over the second, as if an edge joined them.
    """
    pairs = [*edges, *above]
    layer: dict[Node, int] = {}
    for v in order:
        layer[v] = max((layer[i] + 1 for i, j in pairs if j == v), default=0)
    for v in reversed(order):  # a root sits just above its first effect
        if not any(j == v for _, j in pairs):
            layer[v] = min((layer[j] - 1 for i, j in pairs if i == v), default=0)

    chains: dict[tuple[int, int], list[Node]] = {}
    for i, j in edges:
        bends = {(i, j, level): level for level in range(layer[i] + 1, layer[j])}
        layer.update(bends)
        chains[i, j] = [i, *bends, j]
    neighbours: dict[Node, list[Node]] = {node: [] for node in layer}
    for chain in chains.values():
        for a, b in pairwise(chain):
            neighbours[a].append(b)
            neighbours[b].append(a)

    levels = [[v for v in layer if layer[v] == level] for level in sorted(set(layer.values()))]
    x = {node: float(k) for level in levels for k, node in enumerate(level)}
    for sweep in range(SWEEPS + 4):
        # Look up on the way down, and down on the way up; the last sweeps look both ways.
        side = -1 if sweep % 2 == 0 else 1
        for level in levels[::-side]:
            wanted = {}
            for v in level:
                near = [u for u in neighbours[v] if sweep >= SWEEPS or layer[u] == layer[v] + side]
                wanted[v] = float(np.mean([x[u] for u in near])) if near else x[v]
            level.sort(key=wanted.__getitem__)
            sizes = np.array([widths[v] + GAP if isinstance(v, int) else 2 * LANE for v in level])
            x.update(zip(level, _spread([wanted[v] for v in level], sizes), strict=True))
    routes = {edge: [(x[v], float(layer[v])) for v in chain] for edge, chain in chains.items()}
    return {v: (x[v], float(layer[v])) for v in order}, routes


def _spread(wanted: list[float], sizes: np.ndarray) -> list[float]:
    """Near the wanted centres without overlap: the mean of packing rightwards and leftwards."""
    packed = np.cumsum(sizes) - sizes / 2
    slack = np.array(wanted) - packed
    rightwards = np.maximum.accumulate(slack)
    leftwards = np.minimum.accumulate(slack[::-1])[::-1]
    return (packed + (rightwards + leftwards) / 2).tolist()
