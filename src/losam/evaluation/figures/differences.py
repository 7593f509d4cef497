"""Each method's A_top minus the first method's, in means and in medians, on each data set."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from losam.evaluation.figures.intervals import CLAIMED_COLOUR, COLOURS, UNDECIDED_COLOUR
from losam.evaluation.figures.selection import Spec, labels
from losam.evaluation.figures.style import PAGE, add_legend, canvas
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.paired import (
    NOT_REPRODUCED,
    REPRODUCED,
    judged,
    mean_difference,
    median_difference,
)

MAX_COLUMNS = 3
STATISTICS = {"mean": ("o", -0.16), "median": ("D", 0.16)}  # the marker, and its place in a row


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the forest plots of `spec`, and the numbers behind them, beside `stem`."""
    reference, *methods = spec["methods"]
    numbers = _differences(runs, reference, methods, spec.get("margin", 0))
    names = labels(runs, spec)
    datasets = list(runs["dataset"].unique())
    columns = min(MAX_COLUMNS, len(datasets))
    rows = math.ceil(len(datasets) / columns)
    with canvas(stem, PAGE, 0.7 + rows * (0.25 + 0.2 * len(methods))) as figure:
        axes = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
        for ax, dataset in zip(axes, datasets, strict=False):
            _panel(ax, numbers[numbers["dataset"] == dataset], methods)
            ax.set_title(spec["titles"][dataset])
        for ax in axes[len(datasets) :]:
            ax.set_visible(False)
        left, right = axes[0].get_xlim()
        for ax in axes:
            ax.axvspan(-spec.get("margin", 0), right, color=CLAIMED_COLOUR, lw=0, zorder=0)
        axes[0].set_yticks(range(len(methods)), [names[method] for method in methods])
        axes[0].set(xlim=(left, right), ylim=(len(methods) - 0.5, -0.5))
        figure.supxlabel(f"Aₜₒₚ minus that of {names[reference]}", fontsize="medium")
        _legend(figure, spec.get("margin", 0))
    write_numbers(stem.with_suffix(".csv"), numbers)


def _differences(
    runs: pd.DataFrame, reference: str, methods: list[str], margin: float
) -> pd.DataFrame:
    rows = []
    for dataset, part in runs.groupby("dataset", sort=False):
        scores = part.pivot(index="seed", columns="method", values="a_top")
        for method in (m for m in methods if m in scores and reference in scores):
            estimates = {
                "mean": mean_difference(scores[method] - scores[reference]),
                "median": median_difference(scores[method], scores[reference]),
            }
            rows += [
                {"dataset": dataset, "method": method, "statistic": statistic, **asdict(estimate)}
                | {"verdict": judged(estimate, -margin)}
                for statistic, estimate in estimates.items()
            ]
    if not rows:
        raise ValueError(f"no other method shares a data set with the first, {reference!r}")
    return pd.DataFrame(rows)


def _panel(ax: Any, numbers: pd.DataFrame, methods: list[str]) -> None:
    ax.axvline(0, color="#888888", lw=0.6, zorder=1)
    for row in numbers.itertuples():
        marker, offset = STATISTICS[row.statistic]
        y = methods.index(row.method) + offset
        colour = COLOURS.get(row.verdict, UNDECIDED_COLOUR)
        face = colour if row.statistic == "mean" else "white"
        ax.plot([row.low, row.high], [y, y], color=colour, lw=1)
        ax.plot(row.mean, y, marker, color=colour, mfc=face, markersize=2.8, mew=0.7)
    ax.tick_params(axis="y", length=0)
    ax.locator_params(axis="x", nbins=5)


def _legend(figure: Any, margin: float) -> None:
    entries = {
        "Means": Line2D([], [], marker="o", color="black", ls="", markersize=3),
        "Medians": Line2D([], [], marker="D", color="black", mfc="white", ls="", markersize=3),
        f"At most {margin:g} behind" if margin else "Ahead": Patch(color=CLAIMED_COLOUR),
        "95% CI inside": Line2D([], [], color=COLOURS[REPRODUCED]),
        "Open": Line2D([], [], color=UNDECIDED_COLOUR),
        "Outside": Line2D([], [], color=COLOURS[NOT_REPRODUCED]),
    }
    add_legend(
        figure,
        list(entries.values()),
        list(entries),
        loc="outside upper center",
        ncols=len(entries),
    )
