"""The picture of the graph."""

import math
import textwrap
import unicodedata
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, PathPatch
from matplotlib.path import Path

from losam.discovery.edges import Edge
from losam.discovery.findings import (
    MISSING,
    REVERSED,
    SUPPORTED,
    UNSUPPORTED,
    Findings,
    node_labels,
)
from losam.discovery.report.layout import Layout, Point, layered
from losam.methods.refined.edge_probabilities import GIVEN, UNDECIDED
from losam.report.drawing import drawing, saved
from losam.report.plots import BLUE, GREY, ORANGE

PURPLE = "#AA4499"
MARKS = {
    SUPPORTED: (BLUE, "-"),
    UNSUPPORTED: (GREY, "--"),
    REVERSED: (PURPLE, "-"),
    MISSING: (ORANGE, ":"),
}
LIKELY = 0.7  # links with a lower probability are pale
FEWEST, MOST = 8, 60  # edges that are drawn, if the graph has so many
WIDEST = 13.0  # inches, past which labels would be too small on a page
UNLINKED = 6  # columns with no link, up to which they are drawn too
MAX_PLOTTED_CONFOUNDERS = (
    6  # that may share a hidden cause: more would hide the graph, and are only listed
)
STEADY = 0.5  # edges found in a smaller share of subsamples are dashed
LINE_HEIGHT, LETTER_WIDTH = 0.17, 0.088  # inches, at 10 points


def drawn_edges(findings: Findings) -> list[Edge]:
    """All the edges, or else as many of the strongest as fit on a page."""
    ranked = sorted(findings.edges, key=lambda e: -np.nan_to_num(e.strength))
    widths = _boxes(findings)[1]
    for count in range(min(len(ranked), MOST), FEWEST, -1):
        places, routes = _placed(findings, ranked[:count], widths)
        if np.ptp(_extent(places, routes, widths)) <= WIDEST:
            return ranked[:count]
    return ranked[:FEWEST]


def _boxes(findings: Findings) -> tuple[list[str], list[float]]:
    """Each node's wrapped label, and its width in inches."""
    texts = [textwrap.fill(label, 24) for label in node_labels(findings.table, findings.nodes)]
    return texts, [0.25 + LETTER_WIDTH * max(map(_letters, text.split("\n"))) for text in texts]


def _placed(findings: Findings, edges: list[Edge], widths: list[float]) -> Layout:
    pairs = sorted((e.cause, e.effect) for e in edges)
    linked = {k for pair in pairs for k in pair}
    whole = len(edges) == len(findings.edges) and len(set(findings.order) - linked) <= UNLINKED
    shown = [k for k in findings.order if k in linked or whole]
    past = sorted(k for k in linked if findings.nodes[k].lag)
    tiers = (findings.settings["knowledge"] or {}).get("tiers", ())
    tier = {
        k: t for t, members in enumerate(tiers) for k in shown if findings.table.names[k] in members
    }
    earlier = [(i, j) for i in tier for j in tier if tier[i] < tier[j]]
    return layered([*past, *(shown or findings.order[:1])], pairs, widths, earlier)


def _extent(places: dict[int, Point], routes: dict[Any, list[Point]], widths: list[float]) -> Any:
    """The x of every box's sides and of every bend."""
    sides = [x + half * widths[v] for v, (x, _) in places.items() for half in (-0.5, 0.5)]
    return [*sides, *(x for route in routes.values() for x, _ in route)]


def review_picture(findings: Findings) -> bytes:
    """Return the user's graph as SVG, with its findings marked. Objections are drawn first."""
    rows = findings.review or []
    given = nx.DiGraph([row[:2] for row in rows if row.finding != MISSING])
    given.add_nodes_from(range(len(findings.nodes)))
    order = list(
        nx.lexicographical_topological_sort(given, key=lambda k: not findings.nodes[k].lag)
    )
    marks = {}
    edges = []
    for row in rows:
        ends = row[:2] if order.index(row.cause) < order.index(row.effect) else row[1::-1]
        marks[ends] = row.finding
        verdict = UNDECIDED if row.finding == MISSING else GIVEN
        edges.append(Edge(*ends, 0.3 if row.finding == SUPPORTED else 0.7, verdict=verdict))
    shown = [k for k in order if k < len(findings.table.names)]
    settings = findings.settings | {"knowledge": None}
    drawn = replace(
        findings, edges=edges, order=shown, confounded=[], stability=None, settings=settings
    )
    return graph_picture(drawn, marks)[0]


def graph_picture(findings: Findings, marks: dict[Any, str] | None = None) -> tuple[bytes, bytes]:
    """The picture as SVG and as PNG. `marks` gives each edge's finding, in the user's graph."""
    texts, widths = _boxes(findings)
    height = 0.16 + LINE_HEIGHT * (1 + max(text.count("\n") for text in texts))
    edges = {(e.cause, e.effect): e for e in drawn_edges(findings)}
    places, routes = _placed(findings, list(edges.values()), widths)
    step = height + 0.62

    xs = _extent(places, routes, widths)
    width = max(max(xs) - min(xs) + 0.3, 5.2)
    middle = (max(xs) + min(xs)) / 2
    bottom = step * max(level for _, level in places.values())
    with drawing(width, bottom + height + 1.0, texts) as figure:
        ax = figure.add_axes((0, 0, 1, 1))
        ax.set_xlim(middle - width / 2, middle + width / 2)
        ax.set_ylim(bottom + height / 2 + 0.85, -height / 2 - 0.15)
        ax.set_axis_off()
        boxes = {}
        for v, (x, level) in places.items():
            corner = x - widths[v] / 2, level * step - height / 2
            box = FancyBboxPatch(
                corner, widths[v], height, boxstyle="round,pad=0,rounding_size=.07"
            )
            box.set(
                facecolor="white" if findings.nodes[v].lag else "#F3F5F7",
                edgecolor=GREY,
                linewidth=0.8,
                zorder=2,
            )
            boxes[v] = ax.add_patch(box)
            ax.text(x, level * step, texts[v], ha="center", va="center", size=10)
        for pair, route in _with_ports(routes, widths).items():
            share = findings.stability.edges[pair] if findings.stability else None
            _arrow(
                ax,
                [(x, level * step) for x, level in route],
                height,
                edges[pair],
                share,
                marks and marks[pair],
            )
        pairs = [pair for pair in findings.confounded if set(pair) <= places.keys()]
        two_way = [pair for pair in pairs if {pair, pair[::-1]} & set(findings.bidirected)]
        pairs = pairs if len(pairs) <= MAX_PLOTTED_CONFOUNDERS else two_way
        for pair in pairs:
            ends = [(places[v][0], places[v][1] * step) for v in pair]
            _bow(ax, ends, [boxes[v] for v in pair], pair in two_way)
        key = "Arrow: cause → effect. No arrowhead: linked, but the direction is undecided."
        key += "\nBlue: linear. Orange: nonlinear. Thicker: stronger. Pale: the link is in doubt."
        if marks is not None:
            key = "Your graph. Blue: supported. Grey, dashed: unsupported. Purple: reversed."
            key += "\nOrange, dotted, with no arrowhead: a link that it lacks."
        if pairs:
            key += "\nDotted purple: may share a hidden cause"
            key += "; with two heads, and no edge." if two_way else "."
        if len(edges) < len(findings.edges):
            key += f"\nOnly the {len(edges)} strongest of {len(findings.edges):,} links are drawn."
        elif not places.keys() >= set(findings.order):
            key += "\nColumns with no link are left out."
        if findings.stability:
            key += f"\n%: share of {findings.stability.finished} subsamples; dashed if under half."
        ax.text(middle, bottom + height / 2 + 0.48, key, ha="center", va="center", size=8, c=GREY)
        return saved(figure, "svg"), saved(figure, "png")


def _bow(ax: Any, ends: list[Point], boxes: list[Any], heads: bool) -> None:
    """A dotted curve between two boxes, drawn behind the rest."""
    bow = min(0.4, 0.7 / math.dist(*ends))
    style: dict[str, Any] = {"connectionstyle": f"arc3,rad={bow}", "color": PURPLE, "zorder": 0}
    style |= {"patchA": boxes[0], "patchB": boxes[1], "mutation_scale": 11}
    ax.add_patch(FancyArrowPatch(*ends, arrowstyle="-", ls=":", lw=1.1, **style))
    if heads:
        ax.add_patch(FancyArrowPatch(*ends, arrowstyle="<|-|>", lw=0, **style))


def _with_ports(routes: dict[Any, list[Point]], widths: list[float]) -> dict[Any, list[Point]]:
    """Spread the edges that share a box along its side, so that arrowheads stay apart."""
    ported = {pair: list(route) for pair, route in routes.items()}
    for end, beside in ((0, 1), (-1, -2)):
        for node in {pair[end] for pair in routes}:
            sharing = sorted(
                (p for p in routes if p[end] == node), key=lambda p: routes[p][beside][0]
            )
            for k, pair in enumerate(sharing):
                x, level = routes[pair][end]
                ported[pair][end] = x + widths[node] * ((k + 1) / (len(sharing) + 1) - 0.5), level
    return ported


def _arrow(
    ax: Any, route: list[Point], height: float, edge: Edge, share: float | None, mark: Any
) -> None:
    """Straight past each layer of boxes, and an S-curve from one layer to the next."""
    points = [(route[0][0], route[0][1] + height / 2)]
    codes = [Path.MOVETO]
    for k, (x, y) in enumerate(route[1:], 2):
        x0, y0 = points[-1]
        top = y - height / 2 - 0.1
        points += [(x0, (y0 + top) / 2), (x, (y0 + top) / 2), (x, top)]
        points += [(x, y + height / 2 if k < len(route) else y - height / 2)]
        codes += [*[Path.CURVE4] * 3, Path.LINETO]
    colour = BLUE if edge.linear else ORANGE
    thickness = 0.8 + 1.8 * np.nan_to_num(edge.strength)
    alpha = 0.45 if edge.link < LIKELY else 1.0
    headed = edge.verdict != UNDECIDED
    dashes = "--" if share is not None and share < STEADY else "-"
    colour, dashes = MARKS.get(mark or "", (colour, dashes))
    x, y = points[-1]
    if headed:  # the line stops where the head starts
        y -= 0.1
        points[-1] = x, y
    line = PathPatch(Path(points, codes), fill=False, color=colour, lw=thickness, ls=dashes)
    ax.add_patch(line).set(alpha=alpha, gid=f"link-{edge.cause}-{edge.effect}")
    if headed:
        head = [x - 0.055, x + 0.055, x], [y - 0.02, y - 0.02, y + 0.1]
        ax.fill(
            *head, fc=colour, lw=0, alpha=max(alpha, 0.7), gid=f"head-{edge.cause}-{edge.effect}"
        )
    if share is not None:
        x, y = np.array([0.216, 0.432, 0.288, 0.064]) @ points[:4]  # 40% along the first curve
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        ax.text(x, y, f"{share:.0%}", ha="center", va="center", size=7, bbox=backing)


def _letters(line: str) -> float:
    """Return the text's width, in average letters."""
    wide = (unicodedata.east_asian_width(c) in "WF" or c in "MWmw@%" for c in line)
    return len(line) + 0.6 * sum(wide) + 0.2 * sum(map(str.isupper, line))
