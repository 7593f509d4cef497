"""A graph written as a list of edges: a table with a row for each, or lines such as `a --> b`.

Whatever cannot be read in exactly one way is an error. No line and no column is passed over if it
could change an edge.
"""

import csv
import re
from collections.abc import Collection, Iterator
from enum import Enum
from typing import NamedTuple

from losam.base.messages import unknown


class Mark(Enum):
    DIRECTED = "directed"
    UNDIRECTED = "undirected"
    BIDIRECTED = "bidirected"  # the two have a hidden common cause


class Edge(NamedTuple):
    cause: str
    effect: str
    mark: Mark = Mark.DIRECTED


# Each symbol's mark, and whether the cause stands on its right. Those of three characters are
# Tetrad's and causal-learn's, and those with a tilde are lavaan's.
SYMBOLS = {
    **dict.fromkeys(["->", "-->", "→"], (Mark.DIRECTED, False)),
    **dict.fromkeys(["<-", "<--", "←", "~"], (Mark.DIRECTED, True)),
    **dict.fromkeys(["--", "---", "o-o"], (Mark.UNDIRECTED, False)),
    **dict.fromkeys(["<->", "<-->", "↔", "~~"], (Mark.BIDIRECTED, False)),
}
CAUSE_HEADERS = ("cause", "from", "source", "parent", "tail", "regulator")
EFFECT_HEADERS = ("effect", "to", "target", "child", "head")
WEIGHT_HEADERS = ("weight", "coefficient", "strength", "value", "edge", "present")
FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
TETRAD_HEADINGS = re.compile(r"\AGraph Nodes:\s*\n.*\n\s*Graph Edges:")
ANY_SYMBOL = re.compile(r"->|<-|--|o-|-o|[~→←↔]")


def read_edges(text: str, names: Collection[str]) -> list[Edge]:
    """Return the edges among `names` that the text lists. Raise, naming the line, on a fault."""
    text = TETRAD_HEADINGS.sub(lambda headings: "\n" * headings[0].count("\n"), text.lstrip(" "))
    lines = {k: line.strip() for k, line in enumerate(text.splitlines(), 1) if line.strip(" \t,;")}
    without_names = re.sub(_any_of(names), "", "\n".join(lines.values()))
    is_table = not ANY_SYMBOL.search(without_names.partition("\n")[0])
    edges = []
    for number, edge in (_from_table if is_table else _from_arrows)(lines, names):
        if strangers := [name for name in edge[:2] if name not in names]:
            raise ValueError(f"line {number}: {unknown('column', strangers[0], names)}")
        if edge.cause == edge.effect:
            raise ValueError(f"line {number}: {edge.cause!r} cannot be its own cause")
        edges.append(edge)
    return edges


def _any_of(words: Collection[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


def _from_arrows(lines: dict[int, str], names: Collection[str]) -> Iterator[tuple[int, Edge]]:
    name = f"(?:{_any_of(names)})"
    pattern = re.compile(
        rf"(?:\d+\.\s+)?({name})\s*({_any_of(SYMBOLS)})\s*({name}(?:\s*\+\s*{name})*)\s*;?"
    )
    for number, line in lines.items():
        if not (parts := pattern.fullmatch(line.replace('"', ""))):
            raise ValueError(
                f"line {number}: {line[:60]!r} is not two of the columns with one of ->, <-, --,"
                " <->, -->, ---, o-o or ~ between them. A partly oriented edge, such as o->, cannot"
                " be scored: orient it or leave it undirected"
            )
        mark, points_left = SYMBOLS[parts[2]]
        for other in re.findall(name, parts[3]):
            yield (
                number,
                Edge(other, parts[1], mark) if points_left else Edge(parts[1], other, mark),
            )


def _from_table(lines: dict[int, str], names: Collection[str]) -> Iterator[tuple[int, Edge]]:
    if not lines:
        return
    first = next(iter(lines.values()))
    if delimiters := [mark for mark in ",;\t" if mark in first]:
        delimiter = max(delimiters, key=first.count)
        split = csv.reader(lines.values(), delimiter=delimiter, skipinitialspace=True)
        rows = {k: [cell.strip() for cell in row] for k, row in zip(lines, split, strict=True)}
    else:
        rows = {k: line.replace('"', "").split() for k, line in lines.items()}
    cause, effect, weight, width = _columns(rows, names)
    for number, row in rows.items():
        if len(row) <= max(cause, effect, weight or 0) or any(row[width:]):
            raise ValueError(f"line {number}: expected {width} fields, and found {len(row)}")
        if weight is None or _weight(row[weight], number):
            yield number, Edge(row[cause], row[effect])


def _columns(
    rows: dict[int, list[str]], names: Collection[str]
) -> tuple[int, int, int | None, int]:
    """Return the places of the cause, the effect and any weight, and the number of columns.

    A header is removed from `rows`.
    """
    number, first = next(iter(rows.items()))
    header = [cell.lower() for cell in first]
    cause, effect, weight = (
        next((header.index(word) for word in words if word in header), None)
        for words in (CAUSE_HEADERS, EFFECT_HEADERS, WEIGHT_HEADERS)
    )
    if cause is None or effect is None or set(first[:2]) <= set(names):
        if set(first[:2]).isdisjoint(names):
            raise ValueError(
                f"line {number}: {','.join(first)[:60]!r} names no column, and is no header that"
                " says which is the cause. Write `cause,effect` there, or correct the names"
            )
        has_weight = any(first[2:3])
        return 0, 1, 2 if has_weight else None, 2 + has_weight
    del rows[number]
    for k in sorted(set(range(len(header))) - {cause, effect, weight}):
        cells = {row[k].lower() for row in rows.values() if len(row) > k}
        is_row_name = not header[k] and k == 0
        says_absent = cells & {"0", "false", "no"} and cells <= {"0", "1", *FLAGS}
        if cells & SYMBOLS.keys() - {"->", "-->"} or (says_absent and not is_row_name):
            raise ValueError(
                f"line {number}: the column {first[k]!r} may say which edges exist or how they"
                " point. Remove it, or name it `weight` if 0 means that there is no edge"
            )
    return cause, effect, weight, len(header)


def _weight(cell: str, line: int) -> float:
    try:
        value = FLAGS[cell.lower()] if cell.lower() in FLAGS else float(cell.replace(",", "."))
    except ValueError:
        value = float("nan")
    if value != value:
        raise ValueError(f"line {line}: the weight {cell!r} is not a number")
    return value
