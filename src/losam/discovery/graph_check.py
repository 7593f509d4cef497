"""A check of the user's own graph: which of its edges the data support, and which links it lacks.

The search is run with the user's edges required. What it then adds is missing. An edge is
unsupported if its effect is fitted about as well without it, and reversed if an unaided search
decides the opposite arrow.
"""

import re
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from losam.base.constraints import Constraints
from losam.base.graphs import ancestry
from losam.base.messages import option, unknown
from losam.discovery.edges import Edge, describe_edge
from losam.discovery.findings import MISSING, REVERSED, SUPPORTED, UNSUPPORTED, Finding
from losam.discovery.fitting import fit_graph
from losam.methods.design import Design
from losam.methods.refined.edge_probabilities import DECIDED
from losam.methods.refined.model import Pair
from losam.tables.table import Table

# Times log n. An edge that earns a quarter of its penalty is supported: about a test at 5%.
MIN_SUPPORT = -0.75


class GivenGraph(NamedTuple):
    """The user's graph, over the nodes of a design."""

    edges: list[Pair]  # between observed variables
    through_latents: list[Pair]  # directed paths whose other nodes are all latent
    excused: set[frozenset[int]]  # pairs that a latent node can make dependent


@dataclass(frozen=True)
class Latent:
    name: Any


def placed(graph: nx.MultiDiGraph, table: Table, design: Design, labels: list[str]) -> GivenGraph:
    """Return the graph by the design's nodes. Raise at an unknown name or a cycle."""
    numbered = _numbered(graph, table, design, labels)
    if not nx.is_directed_acyclic_graph(numbered):
        cycle = [labels[k] if isinstance(k, int) else k.name for k, _ in nx.find_cycle(numbered)]
        raise ValueError(f"the graph has a cycle: {' → '.join(map(str, [*cycle, cycle[0]]))}")
    return _latent_projection(numbered)


def _numbered(graph: nx.MultiDiGraph, table: Table, design: Design, labels: list[str]) -> Any:
    """Return the graph with each observed node named by its place in the design."""

    def place(node: Any, lag: int) -> int | Latent | None:
        is_latent = graph.nodes[node]["latent"]
        return Latent(node) if is_latent else _place(node, lag, table, design, labels)

    effects = {node: place(node, 0) for node in graph}
    numbered = nx.DiGraph()
    for first, second, lag in graph.edges(data="lag", default=0):
        cause, effect = place(first, int(float(lag or 0))), effects[second]
        if effect is None or (isinstance(effect, int) and design.nodes[effect].lag):
            continue  # an edge into the past only repeats one into the present
        if cause is None:
            raise ValueError(f"the graph's edge from {first!r} needs more {option('lags')}")
        numbered.add_edge(cause, effect)
    return numbered


def _latent_projection(graph: nx.DiGraph) -> GivenGraph:
    """Return what the graph says of its observed nodes.

    Nodes that latent causes connect form a district (Tian and Pearl, 2002). Each of them can stay
    dependent on the others, and on their parents.
    """
    latents = {node for node in graph if isinstance(node, Latent)}
    onward = nx.DiGraph(graph.out_edges(latents))
    paths = set()
    siblings = nx.Graph()
    for latent in latents & set(onward):
        reached = nx.descendants(onward, latent) - latents
        paths |= set(product(set(graph.predecessors(latent)) - latents, reached))
        siblings.add_edges_from(combinations(reached, 2))
    edges = sorted(edge for edge in graph.edges if latents.isdisjoint(edge))
    excused = set(map(frozenset, paths))
    for district in nx.connected_components(siblings):
        parents = {i for i, j in (*edges, *paths) if j in district}
        excused |= set(map(frozenset, product(district, district | parents)))
    return GivenGraph(edges, sorted(paths), excused)


def review_of(given: GivenGraph, design: Design, unaided: list[Edge], seed: int) -> list[Finding]:
    """Return a finding for each missing link, strongest first, and then for each of the edges."""
    opposite = {(e.effect, e.cause): e for e in unaided if e.verdict == DECIDED}
    known = design.constraints or Constraints.none(len(design.nodes))
    required = known.required.copy()
    for edge in (*given.edges, *given.through_latents):
        required[edge] = edge not in opposite
    constraints = Constraints(
        known.before | ancestry(required), required, known.forbidden & ~required
    )
    found = fit_graph(replace(design, constraints=constraints), "likelihood-refined", seed)
    model, assessment = found.model, found.assessment
    assert model and assessment

    accounted = given.excused | set(map(frozenset, given.edges))
    findings = [
        Finding(i, j, MISSING, describe_edge(model, i, j).strength)
        for i, j in assessment.evidence
        if frozenset((i, j)) not in accounted and not design.nodes[i].marker
    ]
    findings.sort(key=lambda finding: -np.nan_to_num(finding.strength))
    gains = {j: model.score_gains(j) for j in {j for _, j in given.edges}}
    for i, j in given.edges:
        if (i, j) in opposite:
            findings.append(Finding(i, j, REVERSED, opposite[i, j].strength))
        else:
            is_supported = gains[j][i] > MIN_SUPPORT * np.log(model.n)
            strength = describe_edge(model, i, j).strength
            findings.append(Finding(i, j, SUPPORTED if is_supported else UNSUPPORTED, strength))
    return findings


def _place(node: Any, lag: int, table: Table, design: Design, labels: list[str]) -> int | None:
    """Return a node's place in the design, or None for a lag that the design lacks."""
    text = str(node)
    spellings = {str(name): k for k, name in enumerate(table.names)} | {
        label: k for k, label in enumerate(labels[: len(table.names)])
    }
    if text not in spellings and (lagged := re.fullmatch(r"(.*) \(lag (\d+)\)", text)):
        text, lag = lagged[1], int(lagged[2])
    # dagitty's text adds a space or an underscore to a name that it cannot hold.
    variable = spellings.get(text, spellings.get(text.rstrip("_ ")))
    if variable is None:
        if node in table.sheet.all_names:
            table.place_of(node)
        raise ValueError(
            f"in the graph, {unknown('column', node, table.names)}. Mark an unmeasured variable as"
            " latent"
        )
    places = [k for k, each in enumerate(design.nodes) if each[:3] == (variable, lag, False)]
    return places[0] if places else None
