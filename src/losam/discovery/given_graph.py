"""The user's own graph, from networkx, a CSV of edges, GraphML, or dagitty or DOT text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import networkx as nx

# In DOT a backslash escapes any character. In dagitty it is plain text, except before a quote.
DOT_STRING = r'"(?:\\.|[^"\\])*"'
DAGITTY_STRING = r'"(?:\\"|[^"])*"'
COMMENT = r"//.*|/\*(?s:.*?)\*/|#.*"
OTHER_TOKEN = r'<->|->|<-|--|[{}\[\]=;,]|(?:(?!->|--)[^\s{}\[\]=;,"<])+|\S'
HEADER = re.compile(
    r"(?i)\s*(?:(?://|#).*\s*)*(?:strict\s+)?(dag|digraph|graph|pdag|mag|pag)\b[^{\n,]*\s*\{"
)
HEADERS = [("cause", "effect"), ("from", "to"), ("source", "target"), ("parent", "child")]
ARROWS = ("->", "<-", "<->", "--")
DEFAULTS = ("node", "edge", "graph")  # words that set attributes, and name no variable
Attributes = dict[str, str]


def graph_of(given: Any) -> nx.MultiDiGraph:
    """Return a graph whose latent nodes have `latent` set. A two-way edge becomes such a node.

    An edge may have a `lag`.
    """
    if isinstance(given, str | Path):
        is_text = isinstance(given, str) and HEADER.match(given)
        given = _from_text(str(given) if is_text else Path(given).read_text("utf-8-sig"))
    if not isinstance(given, nx.DiGraph):
        raise ValueError(f"graph must be a directed networkx graph, a file or text, not {given!r}")
    graph = nx.MultiDiGraph(given)
    for _, about in graph.nodes(data=True):
        about["latent"] = (
            _is_set(about.get("latent"))
            or "unobserved" in about
            or not _is_set(about.get("observed", True))
        )
    return graph


def _is_set(value: Any) -> bool:
    return str(value).lower() not in ("none", "false", "no", "0")


def _from_text(text: str) -> nx.DiGraph:
    if header := HEADER.match(text):
        return _Parser(text[header.end() :], is_dot=header[1].lower() == "digraph").graph
    if text.lstrip().startswith("<"):
        try:
            return nx.parse_graphml(text)
        except (SyntaxError, nx.NetworkXError) as error:
            raise ValueError(f"the graph is not readable GraphML ({error})") from None
    return _from_csv(text)


def _from_csv(text: str) -> nx.MultiDiGraph:
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    rows = [
        [cell.strip() for cell in row]
        for row in csv.reader(io.StringIO(text), delimiter=delimiter)
        if any(row)
    ]
    first = [cell.lower() for cell in rows[0]] if rows else []
    names = next((pair for pair in HEADERS if set(pair) <= set(first)), ())
    places = [first.index(name) for name in names] or [0, 1]
    graph = nx.MultiDiGraph()
    for row in rows[bool(names) :]:
        if len(row) < len(first) or len(row) < 2:
            raise ValueError(f"each row of the graph needs a cause and an effect, unlike {row!r}")
        ends = (re.sub(r"^'(?=[=+@-])", "", row[k]) for k in places)  # as spreadsheets are guarded
        graph.add_edge(*ends, lag=row[first.index("lag")] if names and "lag" in first else 0)
    return graph


class _Parser:
    """The statements that dagitty and DOT share: nodes, chains of edges, groups and attributes."""

    def __init__(self, body: str, is_dot: bool) -> None:
        string = DOT_STRING if is_dot else DAGITTY_STRING
        tokens = re.findall(f"{COMMENT}|({string}|{OTHER_TOKEN})", body)
        self._tokens = [token for token in reversed(tokens) if token]
        self._escaped = r'\\(["\\])' if is_dot else r'\\(")'
        self.graph = nx.MultiDiGraph()
        self._block()

    def _block(self) -> list[str]:
        """Read statements up to the closing brace, and return their nodes."""
        nodes: list[str] = []
        while not self._took("}"):
            if not (self._took(";") or self._took(",")):
                nodes += self._statement()
        return nodes

    def _statement(self) -> list[str]:
        if (self._tokens[-1:] and self._tokens[-1] in DEFAULTS) or self._tokens[-2:-1] == ["="]:
            self._next()
            if self._took("="):
                self._next()
            self._attributes()
            return []
        groups = [self._group()]
        arrows: list[str] = []
        about = self._attributes()
        while self._tokens[-1:] and self._tokens[-1] in ARROWS:
            for node in groups[-1] if not arrows else ():
                self.graph.nodes[node].update(about)
            arrows.append(self._next())
            groups.append(self._group())
            about = self._attributes()
        for node in groups[0] if not arrows else ():
            self.graph.nodes[node].update(about)
        for k, arrow in enumerate(arrows):
            for first, second in product(groups[k], groups[k + 1]):
                self._add(
                    first,
                    {"both": "<->", "back": "<-"}.get(about.get("dir", ""), arrow),
                    second,
                    about,
                )
        return [node for group in groups for node in group]

    def _add(self, first: str, arrow: str, second: str, about: Attributes) -> None:
        if arrow == "--":
            raise ValueError(f"the graph's edge between {first!r} and {second!r} has no direction")
        if arrow == "<->":
            self.graph.add_node((first, second), latent=True)
            self.graph.add_edges_from([((first, second), first), ((first, second), second)])
        else:
            lag = re.match(r"lag (\d+)", about.get("label", ""))
            self.graph.add_edge(
                *(first, second)[:: 1 if arrow == "->" else -1], lag=lag[1] if lag else 0
            )

    def _group(self) -> list[str]:
        if self._took("subgraph") and self._tokens[-1:] != ["{"]:
            self._next()
        if self._took("{"):
            return self._block()
        self.graph.add_node(name := self._next())
        return [name]

    def _attributes(self) -> Attributes:
        about: Attributes = {}
        while self._took("["):
            about.update(self._pairs())
        return about

    def _pairs(self) -> Iterator[tuple[str, str]]:
        while not self._took("]"):
            if not (self._took(",") or self._took(";")):
                yield self._next(), self._next() if self._took("=") else "yes"

    def _took(self, token: str) -> bool:
        return self._tokens[-1:] == [token] and bool(self._tokens.pop())

    def _next(self) -> str:
        if not self._tokens:
            raise ValueError("the graph's text ends before its closing brace")
        token = self._tokens.pop()
        return re.sub(self._escaped, r"\1", token[1:-1]) if token[0] == '"' else token
