"""The picture of the graph, and of each edge's curve."""

import io
import textwrap
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, PathPatch
from matplotlib.path import Path

from losam.discovery.confidence import SURE, TOSS_UP
from losam.discovery.edges import Edge
from losam.discovery.findings import Findings, node_labels
from losam.discovery.report.layout import Point, layered

BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#555555"
PURPLE = "#AA4499"
STEADY = 0.5  # edges found in a smaller share of subsamples are dashed too
LINE_HEIGHT, LETTER_WIDTH = 0.17, 0.088  # inches, at 10 points


def graph_picture(findings: Findings) -> tuple[bytes, bytes]:
    """As SVG and as PNG."""
    texts = [textwrap.fill(label, 24) for label in node_labels(findings.table, findings.nodes)]
    widths = [0.25 + LETTER_WIDTH * max(map(_letters, text.split("\n"))) for text in texts]
    height = 0.16 + LINE_HEIGHT * (1 + max(text.count("\n") for text in texts))
    edges = {(e.cause, e.effect): e for e in findings.edges}
    past = sorted({cause for cause, _ in edges if findings.nodes[cause].lag})
    places, routes = layered([*past, *findings.order], list(edges), widths)
    step = height + 0.62

    spans = [(x - widths[v] / 2, x + widths[v] / 2) for v, (x, _) in places.items()]
    xs = [*np.ravel(spans), *(x for route in routes.values() for x, _ in route)]
    width = max(max(xs) - min(xs) + 0.3, 4.8)
    middle, bottom = (max(xs) + min(xs)) / 2, step * max(level for _, level in places.values())
    with _drawing(width, bottom + height + 0.8) as figure:
        ax = figure.add_axes((0, 0, 1, 1))
        ax.set_xlim(middle - width / 2, middle + width / 2)
        ax.set_ylim(bottom + height / 2 + 0.65, -height / 2 - 0.15)
        ax.set_axis_off()
        for v, (x, level) in places.items():
            corner = x - widths[v] / 2, level * step - height / 2
            box = FancyBboxPatch(
                corner, widths[v], height, boxstyle="round,pad=0,rounding_size=.07"
            )
            box.set(
                facecolor="white" if v in past else "#F3F5F7",
                edgecolor=GREY,
                linewidth=0.8,
                zorder=2,
            )
            ax.add_patch(box)
            ax.text(x, level * step, texts[v], ha="center", va="center", size=10)
        for pair, route in _with_ports(routes, widths).items():
            share = findings.stability.edges[pair] if findings.stability else None
            _arrow(ax, [(x, level * step) for x, level in route], height, edges[pair], share)
        for pair in findings.confounded:
            _link(ax, *((places[v][0], places[v][1] * step) for v in pair))
        key = "Cause → effect. Blue: linear. Orange: nonlinear. Thicker: stronger."
        if not all(np.isnan(e.confidence) for e in findings.edges):
            key += f"\nSolid: confidence {SURE} or more. Pale: less. Dashed, open head: a toss-up."
        if findings.confounded:
            key += "\nDotted purple: may share a hidden cause."
        if findings.stability:
            key += f"\n%: share of {findings.stability.finished} subsamples; dashed if under half."
        ax.text(middle, bottom + height / 2 + 0.38, key, ha="center", va="center", size=8, c=GREY)
        return _saved(figure, "svg"), _saved(figure, "png")


def curve_picture(
    edge: Edge, cause: str, effect: str, causes: list[str] | None, effects: list[str] | None
) -> bytes:
    """`causes` and `effects` are the labels of categories."""
    with _drawing(2.9, 2.2) as figure:
        figure.set_layout_engine("constrained")
        ax = figure.add_subplot()
        x, y = (_scattered(values, seed) for seed, values in enumerate(edge.points))
        ax.scatter(x, y, s=4, color=GREY, alpha=0.35, linewidths=0)
        ax.plot(*edge.curve, "o" if causes else "-", color=BLUE if edge.linear else ORANGE)
        ax.spines[["top", "right"]].set_visible(False)
        ax.locator_params(nbins=4)
        ax.set(xlabel=cause[:36], ylabel=effect[:28])
        if causes:
            turned = sum(map(len, causes)) > 30
            ax.set_xticks(
                range(len(causes)),
                [text[:12] for text in causes],
                rotation=90 * turned,
                size=8 if len(causes) < 15 else 4,
            )
        if effects and edge.level is not None:
            ax.set_ylabel(f"{effect[:28]}:\nchance of {effects[edge.level][:18]}")
        elif effects:
            ax.set_yticks(range(len(effects)), [text[:12] for text in effects])
        return _saved(figure, "png")


def _scattered(values: Any, seed: int) -> Any:
    """Few distinct values are spread a little, or their points would hide each other."""
    levels = np.unique(values)
    if not 1 < len(levels) <= 12:
        return values
    return values + np.diff(levels).min() * np.random.default_rng(seed).uniform(
        -0.08, 0.08, len(values)
    )


def _link(ax: Any, first: Point, second: Point) -> None:
    """A bow between two boxes, drawn behind them."""
    bow = min(0.3, 0.55 / np.hypot(first[0] - second[0], first[1] - second[1]))
    style: dict[str, Any] = {
        "arrowstyle": "-",
        "connectionstyle": f"arc3,rad={bow}",
        "color": PURPLE,
        "ls": ":",
        "lw": 1.1,
    }
    ax.add_patch(FancyArrowPatch(first, second, zorder=0, **style))


def _with_ports(routes: dict[Any, list[Point]], widths: list[float]) -> dict[Any, list[Point]]:
    """Spread the edges that share a box along its side, so that arrowheads stay apart."""
    ported = {pair: list(route) for pair, route in routes.items()}
    for end, beside in ((0, 1), (-1, -2)):
        for node in {pair[end] for pair in routes}:
            own = sorted((p for p in routes if p[end] == node), key=lambda p: routes[p][beside][0])
            for k, pair in enumerate(own):
                x, level = routes[pair][end]
                ported[pair][end] = x + widths[node] * ((k + 1) / (len(own) + 1) - 0.5), level
    return ported


def _arrow(ax: Any, route: list[Point], height: float, edge: Edge, share: float | None) -> None:
    """Straight past each layer of boxes, and an S-curve from one layer to the next."""
    points, codes = [(route[0][0], route[0][1] + height / 2)], [Path.MOVETO]
    for k, (x, y) in enumerate(route[1:], 2):
        (x0, y0), top = points[-1], y - height / 2 - 0.1
        points += [(x0, (y0 + top) / 2), (x, (y0 + top) / 2), (x, top)]
        points += [(x, y + height / 2 if k < len(route) else y - height / 2)]
        codes += [*[Path.CURVE4] * 3, Path.LINETO]
    colour, thickness = BLUE if edge.linear else ORANGE, 0.8 + 1.8 * np.nan_to_num(edge.strength)
    toss_up, alpha = edge.confidence < TOSS_UP, 0.5 if edge.confidence < SURE else 1.0
    dashes = "--" if toss_up or (share is not None and share < STEADY) else "-"
    points[-1] = points[-1][0], points[-1][1] - 0.1
    ax.add_patch(
        PathPatch(
            Path(points, codes), fill=False, color=colour, lw=thickness, ls=dashes, alpha=alpha
        )
    )
    x, y = points[-1]
    head = [x - 0.045, x + 0.045, x], [y - 0.01, y - 0.01, y + 0.1]
    ax.fill(
        *head, fc="white" if toss_up else colour, ec=colour, lw=0.8 * toss_up, alpha=max(alpha, 0.7)
    )
    if share is not None:
        x, y = np.array([0.216, 0.432, 0.288, 0.064]) @ points[:4]  # 40% along the first curve
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        ax.text(x, y, f"{share:.0%}", ha="center", va="center", size=7, bbox=backing)


@contextmanager
def _drawing(width: float, height: float) -> Iterator[Figure]:
    settings = {
        "font.size": 8,
        "text.parse_math": False,  # a name with dollar signs stays text
        "text.usetex": False,
        "svg.fonttype": "none",  # the viewer's fonts cover every script
        "svg.hashsalt": "losam",
    }
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure(figsize=(width, height))


def _saved(figure: Figure, ending: str) -> bytes:
    out = io.BytesIO()
    dpi = min(160, 6000 / max(figure.get_size_inches()))
    figure.savefig(out, format=ending, dpi=dpi, metadata={"Date": None} if ending == "svg" else {})
    return out.getvalue()


def _letters(line: str) -> float:
    """Its width, in average letters."""
    wide = (unicodedata.east_asian_width(c) in "WF" or c in "MWmw@%" for c in line)
    return len(line) + 0.6 * sum(wide) + 0.2 * sum(map(str.isupper, line))
