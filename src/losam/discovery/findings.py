"""Everything that one discovery found, and its plain views."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.data.tables.table import Table
from losam.discovery.assumptions import Alarm
from losam.discovery.mechanisms import Edge
from losam.discovery.stability import Stability


@dataclass(frozen=True)
class Findings:
    table: Table
    order: list[int]
    edges: list[Edge]
    alarms: list[Alarm]
    stability: Stability | None
    settings: dict[str, Any]

    @property
    def labels(self) -> list[str]:
        """The names as text that XML can hold."""
        return [re.sub("[\x00-\x1f\ufffe\uffff]", " ", str(name)) for name in self.table.names]

    @property
    def sorted_edges(self) -> list[Edge]:
        return sorted(self.edges, key=lambda e: [self.order.index(k) for k in (e.cause, e.effect)])

    @property
    def warnings(self) -> list[str]:
        messages = [alarm.message for alarm in self.alarms]
        if self.stability and (failures := self.stability.failures):
            messages.append(
                f"{len(failures)} of {len(failures) + self.stability.finished} subsamples failed "
                f"and are left out of the shares, the first because {failures[0]}."
            )
        return messages

    def edge_rows(self, names: list[Any]) -> list[list[Any]]:
        """A header, then a row for each edge."""
        rows: list[list[Any]] = [["cause", "effect", "strength", "shape"]]
        rows[0] += ["stability"] * bool(self.stability)
        for e in self.sorted_edges:
            shape = "linear" if e.linear else "nonlinear"
            rows.append([names[e.cause], names[e.effect], round(e.strength, 3), shape])
            if self.stability:
                rows[-1].append(round(float(self.stability.edges[e.cause, e.effect]), 3))
        return rows

    def stability_rows(self, names: list[Any]) -> list[list[Any]]:
        """A header, then a row for each pair that was related in some subsample."""
        assert self.stability
        shares = np.round([self.stability.edges, self.stability.ancestors], 3)
        pairs = np.argwhere(shares[1]).tolist()
        pairs.sort(key=lambda pair: (-shares[:, pair[0], pair[1]]).tolist())
        rows = [[names[i], names[j], *shares[:, i, j].tolist()] for i, j in pairs]
        return [["cause", "effect", "edge_share", "ancestor_share"], *rows]

    def graph(self, names: list[Any]) -> Any:
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(names[k] for k in self.order)
        header, *rows = self.edge_rows(names)
        for cause, effect, *rest in rows:
            graph.add_edge(cause, effect, **dict(zip(header[2:], rest, strict=True)))
        return graph
