"""The graph in Graphviz's and dagitty's languages. Each edge carries its verdict."""

from losam.discovery.findings import Findings, node_labels
from losam.methods.refined.edge_probabilities import UNDECIDED


def dot(findings: Findings) -> str:
    """An undecided link is drawn with no arrowhead."""
    names, lines = findings.labels, ["digraph losam {", "  node [shape=box];"]
    for k in findings.order:  # Graphviz reads entities in labels
        lines.append(f"  {_quoted(names[k])} [label={_quoted(names[k].replace('&', '&amp;'))}];")
    for edge in findings.edge_records(names):
        words = [f"lag {edge['lag']}"] if edge.get("lag") else []
        words += [f"{edge['stability']:.0%}"] if "stability" in edge else []
        label = f' [label="{", ".join(words)}"]' * bool(words)
        looks = f"verdict={edge['verdict']}" + " dir=none" * (edge["verdict"] == UNDECIDED)
        lines.append(f"  {_quoted(edge['cause'])} -> {_quoted(edge['effect'])}{label} [{looks}];")
    for i, j in findings.bidirected:
        ends = f"{_quoted(names[i])} -> {_quoted(names[j])}"
        lines.append(f"  {ends} [dir=both style=dotted constraint=false];")
    return "\n".join([*lines, "}\n"])


def dagitty(findings: Findings) -> str:
    """A variable's past is a node of its own, so that the graph stays acyclic."""
    names = list(map(_quoted, node_labels(findings.table, findings.nodes)))
    lines = [names[k] for k in findings.order]
    lines += [
        f'{names[e.cause]} -> {names[e.effect]} [verdict="{e.verdict}"]'
        for e in findings.sorted_edges
    ]
    lines += [f"{names[i]} <-> {names[j]}" for i, j in findings.bidirected]
    return "\n".join(["dag {", *lines, "}\n"])


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
