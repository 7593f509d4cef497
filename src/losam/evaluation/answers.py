"""What a user's method returned, as an order, a graph, or both.

Anything that has names is read by them, and what could mean two things fails the run.
"""

from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.checks import checked_order
from losam.methods.result import BIDIRECTED, Ordering

MIN_EDGES_TO_TELL_TRANSPOSED = 2


def column_names(d: int) -> list[str]:
    """Return the header of the CSV file that a command is given."""
    return [f"x{k}" for k in range(d)]


def understood(answer: Any, d: int, seed: int) -> Ordering:
    """Return what a user's method returned as a checked `Ordering`."""
    order, graph = _parts(answer)
    if graph is None:
        return Ordering(_checked_order(order, d))
    adjacency = checked_graph(graph, range(d))
    if order is None:
        return Ordering.of_graph(adjacency, seed)
    order = _checked_order(order, d)
    in_order = (adjacency > adjacency.T)[np.ix_(order, order)]
    if not np.triu(in_order).any() and in_order.sum() >= MIN_EDGES_TO_TELL_TRANSPOSED:
        raise ValueError(
            "every edge of the graph runs against the order. The order lists causes first, and"
            " A[i, j] is i -> j: lingam's matrices must be transposed"
        )
    return Ordering(order, None, adjacency)


def checked_graph(graph: Any, columns: Sequence[Any]) -> Ints:
    """Return a graph over the data's `columns` as a matrix. Any weight but 0 is an edge."""
    d = len(columns)
    if hasattr(graph, "adj"):
        matrix = _from_networkx(graph, columns)
    elif hasattr(graph, "iloc"):
        matrix = by_labels(graph.to_numpy(float), list(graph.index), list(graph.columns), columns)
    else:
        matrix = np.asarray(graph.toarray() if hasattr(graph, "toarray") else graph, float)
    _require_square(matrix, d)
    if not np.isfinite(matrix).all() or matrix.diagonal().any():
        raise ValueError("a graph must have no NaN, and no edge from a variable to itself")
    has_tails = np.any((matrix == -1) & (np.abs(matrix.T) == 1))
    has_circles = np.any((matrix == BIDIRECTED) & (matrix.T == 1))
    if has_tails or has_circles:
        raise ValueError(
            "this graph has edge marks, as causal-learn's do. For a DAG or a CPDAG, return"
            " `graph == -1`"
        )
    return np.where((matrix == BIDIRECTED) & (matrix.T == BIDIRECTED), BIDIRECTED, matrix != 0)


def by_labels(
    matrix: Floats, rows: Sequence[Any] | None, header: Sequence[Any] | None, columns: Sequence[Any]
) -> Floats:
    """Return a labelled matrix with its rows and columns in the order of the data's `columns`.

    Rows that are only counted, or have no labels, are in the order of the header.
    """
    _require_square(matrix, len(columns))
    natural = list(range(len(columns)))
    across = natural if header is None else _places(header, columns)
    is_counted = rows is None or list(map(str, rows)) in (
        _numerals(natural, 0),
        _numerals(natural, 1),
    )
    if rows is None or (is_counted and not _is_numbered(header)):
        down = across
    else:
        down = _places(rows, columns)
    if header is None and down != natural:
        raise ValueError("a matrix whose rows are labelled needs labels on its columns too")
    return matrix[np.ix_(np.argsort(down), np.argsort(across))]


def _parts(answer: Any) -> tuple[Any, Any]:
    """Return the order and the graph in an answer, either of which may be None."""
    if isinstance(answer, Mapping) and answer.keys() & {"order", "graph"}:
        if strangers := answer.keys() - {"order", "graph"}:
            raise ValueError(f"an answer has the keys order and graph, and no {strangers.pop()!r}")
        return answer.get("order"), answer.get("graph")
    if isinstance(answer, tuple | list) and len(answer) == 2 and _is_graph(answer[1]):
        return answer[0], answer[1]
    return (None, answer) if _is_graph(answer) else (answer, None)


def _checked_order(order: Any, d: int) -> list[int]:
    is_labelled = hasattr(order, "iloc") and list(order.index) != list(range(len(order)))
    if isinstance(order, Mapping | Set) or is_labelled:
        raise ValueError(
            "an order must be a list of the columns, causes first, and not a"
            f" {type(order).__name__}. For a dict of ranks, return `sorted(ranks, key=ranks.get)`"
        )
    if isinstance(order, list | tuple) and set(map(str, order)) <= set(names := column_names(d)):
        order = [names.index(name) for name in order]
    return checked_order(order, d)


def _from_networkx(graph: Any, columns: Sequence[Any]) -> Floats:
    nodes = list(graph)
    place = dict(zip(nodes, _places(nodes, columns, every=False), strict=True))
    matrix = np.zeros((len(columns),) * 2)
    for cause, effect, weight in graph.to_directed().edges(data="weight", default=1):
        matrix[place[cause], place[effect]] += weight != 0
    return matrix.clip(max=1)


def _places(labels: Sequence[Any], columns: Sequence[Any], every: bool = True) -> list[int]:
    """Return the column that each label names. With `every`, each must be named once."""
    natural = list(range(len(columns)))
    given = list(map(str, labels))
    namings = [list(map(str, columns)), column_names(len(columns)), _numerals(natural, 0)]
    if every:  # R's and causal-learn's, which count from 1: only a whole set shows that
        namings += [_numerals(natural, 1, prefix) for prefix in ("", "V", "X")]
    for names in namings:
        if set(given) <= set(names) and len(set(given)) == len(given):
            return [names.index(label) for label in given]
    raise ValueError(
        f"a graph's labels must name the data's columns, {columns[0]!r} to {columns[-1]!r}, each"
        f" once, but they are {', '.join(given)[:80]}"
    )


def _numerals(places: list[int], first: int, prefix: str = "") -> list[str]:
    return [f"{prefix}{k + first}" for k in places]


def _is_numbered(labels: Sequence[Any] | None) -> bool:
    return labels is not None and all(str(label).isdigit() for label in labels)


def _require_square(matrix: Floats, d: int) -> None:
    if matrix.shape != (d, d):
        raise ValueError(f"a graph must be a {d} x {d} matrix, not one of shape {matrix.shape}")


def _is_graph(value: Any) -> bool:
    try:
        return hasattr(value, "adj") or np.ndim(value) == 2
    except ValueError:  # ragged
        return False
