"""Everything that one discovery found, and its plain views."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from losam.base.messages import counted
from losam.base.notices import Kind, Notice, Notices, Severity
from losam.base.text_tables import printable
from losam.discovery.edges import Edge
from losam.discovery.stability import Stability
from losam.methods.design import Node
from losam.methods.refined.edge_probabilities import DECIDED, GIVEN, UNDECIDED
from losam.tables.table import Table

SUPPORTED, UNSUPPORTED, REVERSED, MISSING = "supported", "unsupported", "reversed", "missing"
REVIEW_CAUTION = (
    "An unsupported edge may only be weak. Agreement does not prove the graph: others, with some"
    " arrows turned, may fit as well."
)


class Finding(NamedTuple):
    """What the data say of an edge of the user's graph, or of a link that it lacks."""

    cause: int
    effect: int
    finding: str
    strength: float


@dataclass(frozen=True)
class Findings:
    """Everything found in one table: the input of every report and export."""

    table: Table
    nodes: list[Node]  # what edges index; the first are the table's variables
    order: list[int]  # of those variables
    edges: list[Edge]
    confounded: list[tuple[int, int]]
    models: dict[int, str]  # for each variable that has causes
    passed_checks: list[str]  # their subjects
    stability: Stability | None
    notices: Notices  # beyond the table's own
    settings: dict[str, Any]
    bidirected: list[tuple[int, int]] = field(default_factory=list)  # confounded, with no edge
    review: list[Finding] | None = None  # of the user's graph, if they gave one

    @property
    def review_headline(self) -> str:
        """The counts of what was found in the user's graph."""
        counts = Counter(row.finding for row in self.review or ())
        return (
            f"your graph: {counted(counts[MISSING], 'missing link')}; of its edges,"
            f" {counts[SUPPORTED]:,} supported, {counts[UNSUPPORTED]:,} unsupported and"
            f" {counts[REVERSED]:,} reversed"
        )

    def review_rows(self, names: list[Any]) -> list[list[Any]]:
        """A header, then a row for each finding on the user's graph."""
        rows: list[list[Any]] = [[*Finding._fields, "lag"]]
        for i, j, finding, strength in self.review or ():
            cause = self.nodes[i]
            rows.append([names[cause.variable], names[j], finding, round(strength, 3), cause.lag])
        return rows if self.lagged else [row[:-1] for row in rows]

    @property
    def headline(self) -> str:
        """The counts, with which the page and the terminal open."""
        counts = Counter(edge.verdict for edge in self.edges)
        given = f", {counts[GIVEN]:,} given by time or by you" if counts[GIVEN] else ""
        return (
            f"{counted(len(self.edges), 'link')}: {counts[DECIDED]:,} decided,"
            f" {counts[UNDECIDED]:,} undecided{given}"
        )

    @property
    def labels(self) -> list[str]:
        return [printable(name) for name in self.table.names]

    @property
    def lagged(self) -> bool:
        return self.table.steps is not None

    @property
    def notes(self) -> list[str]:
        return [self.table.description, *self.table.notes, *self.notices.notes]

    @property
    def all_notices(self) -> list[Notice]:
        """The warnings and then the notes, in the order in which they are shown."""
        sources = self.table.notices, self.notices
        notices = Notices(n for source in sources for n in source.of_severity(Severity.WARNING))
        for text in self.stability_warnings:
            notices.warn(Kind.SUBSAMPLES_FAILED, text)
        notices.detail(Kind.FORM, self.table.description)
        for source in sources:
            notices.extend(source.notes_then_details())
        return list(notices)

    @property
    def sorted_edges(self) -> list[Edge]:
        place = {j: k for k, j in enumerate(self.order)}

        def key(edge: Edge) -> tuple[int, ...]:
            cause = self.nodes[edge.cause]
            return place[cause.variable], place[edge.effect], cause.lag

        return sorted(self.edges, key=key)

    @property
    def warnings(self) -> list[str]:
        return [*self.table.warnings, *self.notices.warnings, *self.stability_warnings]

    @property
    def stability_warnings(self) -> list[str]:
        if not self.stability or not (failures := self.stability.failures):
            return []
        return [
            f"{len(failures)} of {len(failures) + self.stability.finished} subsamples failed "
            f"and are left out of the shares, the first because {failures[0]}."
        ]

    def edge_rows(self, names: list[Any]) -> list[list[Any]]:
        """A header, then a row for each edge. NaN is an empty cell."""
        header = ["cause", "effect", "strength", "shape"]
        if self.stability:
            header.append("stability")
        header += ["confidence", "slope"]
        if self.lagged:
            header.append("lag")
        rows: list[list[Any]] = [[*header, "link", "direction", "verdict", "margin"]]
        fields = self.table.sheet.fields
        for e in self.sorted_edges:
            cause = self.nodes[e.cause]
            shape = "linear" if e.linear else "nonlinear"
            if fields[cause.variable].nominal or fields[e.effect].nominal:
                shape = "categorical"
            row = [names[cause.variable], names[e.effect], round(e.strength, 3), shape]
            if self.stability:
                row.append(round(float(self.stability.edges[e.cause, e.effect]), 3))
            row += [round(e.confidence, 2), float(f"{e.slope:.4g}")]
            if self.lagged:
                row.append(cause.lag)
            row += [round(e.link, 2), round(e.direction, 2), e.verdict, round(e.margin, 1)]
            rows.append(row)
        return rows

    def edge_records(self, names: list[Any]) -> list[dict[str, Any]]:
        """The same by column name, with None for an empty cell."""
        header, *rows = self.edge_rows(names)
        return [
            {key: None if value != value else value for key, value in zip(header, row, strict=True)}
            for row in rows
        ]

    def stability_rows(self, names: list[Any]) -> list[list[Any]]:
        """A header, then a row for each pair that was related in some subsample."""
        assert self.stability
        shares = np.round([self.stability.edges, self.stability.ancestors], 3)
        pairs = [(i, j) for i, j in np.argwhere(shares[1]).tolist() if not self.nodes[i].marker]
        pairs.sort(key=lambda pair: (-shares[:, pair[0], pair[1]]).tolist())
        rows: list[list[Any]] = [["cause", "effect", "edge_share", "ancestor_share", "lag"]]
        for i, j in pairs:
            cause = self.nodes[i]
            rows.append([names[cause.variable], names[j], *shares[:, i, j].tolist(), cause.lag])
        return rows if self.lagged else [row[:-1] for row in rows]

    def confounded_rows(self, names: list[Any]) -> list[list[Any]]:
        return [["first", "second"], *([names[i], names[j]] for i, j in self.confounded)]

    def graph(self, names: list[Any]) -> Any:
        """Return the networkx graph. With lags, it may have parallel edges and self-loops."""
        import networkx as nx

        graph = nx.MultiDiGraph() if self.lagged else nx.DiGraph()
        graph.add_nodes_from(names[k] for k in self.order)
        for edge in self.edge_records(names):
            ends = edge.pop("cause"), edge.pop("effect")
            graph.add_edge(
                *ends, **{key: value for key, value in edge.items() if value is not None}
            )
        return graph

    def graph_with_hidden_causes(self, names: list[Any]) -> Any:
        """Return the graph with a latent parent for each bidirected pair."""
        graph = self.graph(names)
        for i, j in self.bidirected:
            hidden = f"hidden cause of {names[i]} and {names[j]}"
            graph.add_node(hidden, observed="no")
            graph.add_edges_from([(hidden, names[i]), (hidden, names[j])])
        return graph


def node_labels(table: Table, nodes: list[Node]) -> list[str]:
    """Each node's name for the user, lags and context nodes included."""
    names = table.names

    def label(node: Node) -> str:
        name = printable(names[node.variable])
        if node.marker:
            return f"the {'baseline' if node.context else 'shift'} of {name}"
        return f"{name} (lag {node.lag})" if node.lag else name

    return list(map(label, nodes))
