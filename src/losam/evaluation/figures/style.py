"""One look for every figure, and one colour and marker for each method."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import seaborn
from matplotlib.backends import backend_agg, backend_pdf  # noqa: F401  (loaded once, when warm)
from matplotlib.figure import Figure

from losam.base.files import atomic
from losam.evaluation.figures.selection import RANDOM_A_TOP

COLUMN, PAGE = 3.4, 7.0  # widths in inches
AXIS_LABELS = {"a_top": "Aₜₒₚ ↑", "f1": "F1 ↑", "shd": "SHD ↓", "sid": "SID ↓"}
AXIS_LABELS |= {
    "precision": "Precision ↑",
    "recall": "Recall ↑",
    "shd_once": "SHD, reversals once ↓",
}
# From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol, in the registry's order.
# No such palette has fifteen distinct colours, so each method has a marker of its own as well.
COLOURS = [
    *("#000000", "#882255", "#D55E00", "#E69F00", "#0072B2", "#009E73", "#CC79A7", "#56B4E9"),
    *("#999933", "#332288", "#DDCC77", "#117733", "#777777", "#8C510A", "#BBBBBB", "#AA4499"),
    *("#CC6677", "#88CCEE", "#661100", "#6699CC", "#EE3377", "#44AA99", "#004488", "#997700"),
    *("#994455", "#33BBEE", "#EE8866", "#225522", "#663333"),
]
JOINED = ("#FF0090", "#7F00FF", "#00B8B8", "#FF7F00")  # no built-in method has these
MARKERS = "op*hs^vD<P>XdH8<s^vD"


def look(style: dict[str, Any], size: float = 3.4) -> dict[str, Any]:
    """The two lists differ in length, so users' methods get pairs that no other method has."""
    colour = COLOURS[style["place"] % len(COLOURS)]
    marker = MARKERS[style["place"] % len(MARKERS)]
    if style["place"] < 0:
        colour = JOINED[(-1 - style["place"]) % len(JOINED)]
    return {"color": colour, "marker": marker, "markersize": size * (1.6 if marker == "*" else 1)}


def add_legend(owner: Any, handles: list[Any], names: list[str], **options: Any) -> Any:
    """The legend of a figure or of axes, with every name as it is given."""
    legend = owner.legend(handles, [""] * len(handles), frameon=False, **options)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)  # set late, or a label that starts with "_" would be dropped
    return legend


def mark_random_order(ax: Any, upright: bool = False) -> None:
    """A line at the A_top that a random order has on average. The axis's label names it."""
    (ax.axvline if upright else ax.axhline)(RANDOM_A_TOP, color="#777777", lw=0.6, ls=":")
    label = (ax.xaxis if upright else ax.yaxis).label
    if label.get_text():
        label.set_text(f"{label.get_text()}\n(dotted: random order)")


@contextmanager
def canvas(stem: Path, width: float, height: float) -> Iterator[Figure]:
    """A figure, saved as PDF and PNG when the block ends."""
    settings = {
        **seaborn.axes_style("ticks"),
        **seaborn.plotting_context("paper", font_scale=0.75),
        "font.sans-serif": ["DejaVu Sans"],
        "text.parse_math": False,  # a label with dollar signs stays text
        "pdf.fonttype": 42,
        "axes.linewidth": 0.6,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "#EBEBEB",
        "grid.linewidth": 0.5,
        **{f"{axis}tick.major.{k}": v for axis in "xy" for k, v in [("size", 2), ("width", 0.6)]},
    }
    with matplotlib.rc_context(settings):
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        for ending, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
            with atomic(stem.with_suffix(f".{ending}")) as temporary:
                figure.savefig(temporary, format=ending, dpi=220, metadata=metadata)
