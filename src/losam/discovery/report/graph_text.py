"""The graph in Graphviz's and dagitty's languages. Each edge carries its verdict."""

from losam.discovery.findings import Findings
from losam.methods.refined.edge_probabilities import UNDECIDED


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
