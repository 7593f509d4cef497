"""What another person's method returned or printed, as an order, a graph, or both."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from losam.base.arrays import Ints
from losam.base.checks import checked_order
from losam.methods.result import BIDIRECTED, Ordering

R_PREFIX = re.compile(r"^\s*\[\d+,?\](?=[ \t]+\S)", re.MULTILINE)  # [1] before a line, or [1,]
TOKEN = re.compile(r"[^\s,;\[\]\"']+")
MARKS = {"->": (1, 0), "<-": (0, 1), "--": (1, 1), "<->": (BIDIRECTED, BIDIRECTED)}


def understood(answer: Any, d: int, seed: int) -> Ordering:
    """What a user's method returned, be it an order, a graph or both, as a checked `Ordering`."""
    order = answer
    graph = None
    if isinstance(answer, Mapping) and answer.keys() & {"order", "graph"}:
        order = answer.get("order")
        graph = answer.get("graph")
    elif isinstance(answer, tuple | list) and len(answer) == 2 and _is_graph(answer[1]):
        order, graph = answer
    elif _is_graph(answer):
        order = None
        graph = answer
    if graph is None:
        return Ordering(checked_order(order, d))
    if order is None:
        return Ordering.of_graph(checked_graph(graph, d), seed)
    return Ordering(checked_order(order, d), None, checked_graph(graph, d))


def checked_graph(graph: Any, d: int) -> Ints:
    """Any entry but 0 is an arc, so a matrix of weights will do."""
    if hasattr(graph, "adj"):  # of networkx
        if not set(graph) <= set(range(d)):
            raise ValueError(f"a graph's nodes must be the column indices 0 to {d - 1}")
        graph = [[graph.has_edge(i, j) for j in range(d)] for i in range(d)]
    matrix = np.asarray(graph, float)
    if matrix.shape != (d, d):
        raise ValueError(f"a graph must be a {d} x {d} matrix, not one of shape {matrix.shape}")
    if not np.isfinite(matrix).all() or matrix.diagonal().any():
        raise ValueError("a graph must have no NaN, and no edge from a variable to itself")
    if np.any((matrix == -1) & (matrix.T == 1)):
        raise ValueError("this graph has edge marks, as causal-learn's do: return `graph == -1`")
    return np.where((matrix == BIDIRECTED) & (matrix.T == BIDIRECTED), BIDIRECTED, matrix != 0)


def order_in(text: str, d: int) -> list[int | str]:
    """Names, or indices from 0 or from 1. R's `print`, `cat` and `write.csv` all do."""
    tokens = TOKEN.findall(R_PREFIX.sub("", text))
    if tokens[:1] == ["x"]:  # write.csv's header, perhaps over row names
        numbered = tokens[1::2] == [str(k + 1) for k in range(d)] and len(tokens) == 2 * d + 1
        tokens = tokens[2::2] if numbered else tokens[1:]
    if sorted(tokens) == sorted(str(k + 1) for k in range(d)):
        return [int(token) - 1 for token in tokens]
    return [int(t.lstrip("x")) if re.fullmatch(r"x?\d+", t) else t for t in tokens]


def graph_in(text: str, d: int) -> Any:
    """A matrix, with or without row and column names; or lines like `x0 -> x1` and `x0,x1`."""
    lines = [
        TOKEN.findall(re.sub(r"(<->|->|<-|--)", r" \1 ", line))
        for line in R_PREFIX.sub("", text).splitlines()
    ]
    lines = [line for line in lines if line]
    if len(lines) in (d, d + 1) and all(
        len(line) in (d, d + 1) and all(map(_is_entry, line[-d:])) for line in lines[-d:]
    ):
        names = (
            lines[0][-d:] if len(lines) > d and set(lines[0][-d:]) == set(_names(d)) else _names(d)
        )
        matrix = np.array(
            [
                [float({"TRUE": 1, "FALSE": 0}.get(cell, cell)) for cell in line[-d:]]
                for line in lines[-d:]
            ]
        )
        back = [names.index(name) for name in _names(d)]
        return matrix[np.ix_(back, back)]
    matrix = np.zeros((d, d))
    index = {name: k for k, name in enumerate(_names(d))}
    for number, line in enumerate(lines, 1):
        ends = [index[word] for word in line if word in index]
        if len(ends) == 2:
            forward, backward = next((MARKS[word] for word in line if word in MARKS), MARKS["->"])
            matrix[ends, ends[::-1]] = np.maximum(matrix[ends, ends[::-1]], [forward, backward])
        elif ends or number > 1 or any(map(_is_entry, line)):  # a header is passed over
            raise ValueError(
                f"line {number} of the graph, {' '.join(line)[:60]!r}, is neither a row of a {d} x"
                f" {d} matrix nor like x0 -> x1"
            )
    return matrix


def _is_graph(value: Any) -> bool:
    try:
        return hasattr(value, "adj") or np.ndim(value) == 2
    except ValueError:  # ragged
        return False


def _is_entry(word: str) -> bool:
    return bool(re.fullmatch(r"TRUE|FALSE|[-+]?\d*\.?\d+(e[-+]?\d+)?", word))


def _names(d: int) -> list[str]:
    return [f"x{k}" for k in range(d)]
