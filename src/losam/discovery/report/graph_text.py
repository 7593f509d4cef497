"""The graph in GraphML, and in Graphviz's and dagitty's languages. Each edge has its verdict."""

import io

import networkx as nx

from losam.discovery.findings import Findings
from losam.methods.refined.edge_probabilities import UNDECIDED

DAGITTY_KEYWORDS = ("node", "graph")  # which it refuses as names, even in quotation marks


def graphml(findings: Findings) -> bytes:
    """A two-way pair has a hidden node, as in `graph_with_hidden_causes`."""
    graph = findings.graph_with_hidden_causes(findings.labels)
    written = type(graph)()
    written.add_nodes_from(graph.nodes(data=True))
    for k, (cause, effect, about) in enumerate(graph.edges(data=True)):
        # NumPy's floats would get a second key of the same name.
        about = {key: float(x) if isinstance(x, float) else x for key, x in about.items()}
        key = [f"e{k}"] if graph.is_multigraph() else []  # which becomes its id
        written.add_edge(cause, effect, *key, **about)
    out = io.BytesIO()
    nx.write_graphml(written, out)
    return out.getvalue()


def dot(findings: Findings) -> str:
    """An undecided link is drawn with no arrowhead."""
    names = findings.labels
    lines = ["digraph losam {", "  node [shape=box];"]
    for k in findings.order:  # Graphviz reads entities in labels
        lines.append(f"  {_quoted(names[k])} [label={_quoted(names[k].replace('&', '&amp;'))}];")
    for edge in findings.edge_records(names):
        words = [f"lag {edge['lag']}"] if edge.get("lag") else []
        if "stability" in edge:
            words.append(f"{edge['stability']:.0%}")
        label = f' [label="{", ".join(words)}"]' if words else ""
        looks = f"verdict={edge['verdict']}"
        if edge["verdict"] == UNDECIDED:
            looks += " dir=none"
        lines.append(f"  {_quoted(edge['cause'])} -> {_quoted(edge['effect'])}{label} [{looks}];")
    for i, j in findings.bidirected:
        ends = f"{_quoted(names[i])} -> {_quoted(names[j])}"
        lines.append(f"  {ends} [dir=both style=dotted constraint=false];")
    return "\n".join([*lines, "}\n"])


def dagitty(findings: Findings) -> str:
    """The graph for dagitty. With lags, it is repeated at each step back, so that it stays acyclic.

    It goes back twice the longest lag, as the causes of a lagged cause may have to be adjusted for.
    """
    nodes = findings.nodes
    labels = findings.labels
    depth = 2 * max(node.lag for node in nodes)

    def name(k: int, back: int) -> str:
        lag = nodes[k].lag + back
        text = labels[nodes[k].variable]
        if lag:
            text += f" (lag {lag})"
        if text in DAGITTY_KEYWORDS:
            while text in labels:
                text += "_"
        # To dagitty a backslash is plain text, unless it stands before a quotation mark.
        if text.endswith("\\"):
            text += " "
        return '"' + text.replace('"', '\\"') + '"'

    lines = [name(k, 0) for k in findings.order]
    for back in range(depth + 1):
        lines += [
            f'{name(e.cause, back)} -> {name(e.effect, back)} [verdict="{e.verdict}"]'
            for e in findings.sorted_edges
            if nodes[e.cause].lag + back <= depth
        ]
        lines += [f"{name(i, back)} <-> {name(j, back)}" for i, j in findings.bidirected]
    return "\n".join(["dag {", *lines, "}\n"])


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
