"""The order or the graph that a user's command wrote as text."""

import re

import numpy as np

from losam.base.arrays import Floats
from losam.base.edge_lists import Mark, read_edges
from losam.evaluation.answers import by_labels, column_names
from losam.methods.result import BIDIRECTED

R_PREFIX = re.compile(r"^\s*\[\d+,?\](?=[ \t]+\S)", re.MULTILINE)  # [1] before a line, or [1,]
TOKEN = re.compile(r"[^\s,;\[\]\"']+")
ENTRY = re.compile(r"true|false|[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
# The entries A[cause, effect] and A[effect, cause].
ENTRIES = {Mark.DIRECTED: (1, 0), Mark.UNDIRECTED: (1, 1), Mark.BIDIRECTED: (BIDIRECTED,) * 2}


def order_in(text: str, d: int) -> list[int | str]:
    """Return an order of names, or of indices from 0 or from 1, as Python or R prints it."""
    tokens = TOKEN.findall(R_PREFIX.sub("", text))
    if tokens[:1] == ["x"]:  # write.csv's header, perhaps over row names
        numbered = tokens[1::2] == [str(k + 1) for k in range(d)] and len(tokens) == 2 * d + 1
        tokens = tokens[2::2] if numbered else tokens[1:]
    if sorted(tokens) == sorted(str(k + 1) for k in range(d)):
        return [int(token) - 1 for token in tokens]
    return [int(t.lstrip("x")) if re.fullmatch(r"x?\d+", t) else t for t in tokens]


def graph_in(text: str, d: int) -> Floats:
    """Return the graph in a matrix, with or without labels, or in a list of edges."""
    text = R_PREFIX.sub("", text)
    lines = [tokens for line in text.splitlines() if (tokens := TOKEN.findall(line))]
    if _is_matrix(lines, d):
        return _matrix(lines, d)
    names = column_names(d)
    try:
        edges = read_edges(text, names)
    except ValueError as error:
        raise ValueError(
            f"the graph is neither a {d} x {d} matrix nor a list of edges like x0 -> x1: {error}"
        ) from None
    matrix = np.zeros((d, d))
    for cause, effect, mark in edges:
        ends = [names.index(cause), names.index(effect)]
        matrix[ends, ends[::-1]] = np.maximum(matrix[ends, ends[::-1]], ENTRIES[mark])
    return matrix


def _is_matrix(lines: list[list[str]], d: int) -> bool:
    rows = lines[-d:]
    return (
        len(lines) in (d, d + 1)
        and {len(row) for row in rows} in ({d}, {d + 1})
        and all(ENTRY.fullmatch(cell) for row in rows for cell in row[-d:])
    )


def _matrix(lines: list[list[str]], d: int) -> Floats:
    rows = lines[-d:]
    words = {"true": "1", "false": "0"}
    values = np.array([[words.get(cell.lower(), cell) for cell in row[-d:]] for row in rows], float)
    labels = [row[0] for row in rows] if len(rows[0]) > d else None
    header = lines[0][-d:] if len(lines) > d else None
    if header is not None and len(header) < d:
        raise ValueError(f"the matrix's header has {len(header)} labels for {d} columns")
    return by_labels(values, labels, header, column_names(d))
