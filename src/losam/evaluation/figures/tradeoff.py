"""Accuracy against time: a point for each method."""

from pathlib import Path
from typing import Any

import pandas as pd

from losam.evaluation.figures.selection import Spec, labels, panels
from losam.evaluation.figures.style import (
    AXIS_LABELS,
    PAGE,
    add_legend,
    canvas,
    look,
    mark_random_order,
)
from losam.evaluation.figures.summary import summarise, write_numbers

SHOWN = ("a_top", "f1")


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the accuracy against time of `spec`, and the numbers behind, beside `stem`."""
    runs = runs.assign(seconds=runs["order_seconds"] + runs["graph_seconds"])
    parts = dict(panels(runs, spec))
    numbers = {}
    height = max(2.9, 0.6 + 0.125 * len(spec["methods"]))
    with canvas(stem, PAGE, height * len(parts)) as figure:
        grid = figure.subplots(len(parts), 2, sharex=True, squeeze=False)
        for axes, (title, part) in zip(grid, parts.items(), strict=True):
            numbers[title] = summarise(part, ["method"], [*SHOWN, "seconds"])
            summary = numbers[title].set_index(["metric", "method"])
            seconds = summary.loc["seconds", "median"].dropna().clip(lower=1e-4)
            names = labels(part, spec)
            apart = part["machine"].isin(["here", "earlier"])
            elsewhere = set() if apart.all() else set(part.loc[apart, "method"])
            for ax, metric in zip(axes, SHOWN, strict=True):
                ax.set(
                    xscale="log",
                    xlabel="Median seconds",
                    ylabel=f"Mean {AXIS_LABELS[metric]}",
                    title=title,
                )
                ax.set(
                    xlim=(seconds.min() / 2, seconds.max() * 2) if len(seconds) else None,
                    ylim=(0, 1.05),
                )
                ax.xaxis.set(major_formatter="{x:g}", minor_formatter="")
                ax.grid()
                scores = summary.loc[metric, "mean"][seconds.index].sort_values(ascending=False)
                marks = [
                    ax.plot(
                        seconds[method],
                        score,
                        ls="",
                        mfc="white" if method in elsewhere else None,
                        **look(spec["methods"][method], 4.5),
                    )[0]
                    for method, score in scores.items()
                ]
                _legend(ax, marks, [names[method] for method in scores.index])
            mark_random_order(axes[0])
            if elsewhere:
                note = "Hollow marks were timed in another run than the rest."
                figure.supxlabel(note, fontsize="medium")
            if absent := [names[m] for m in part["method"].unique() if m not in seconds]:
                axes[0].text(0.02, 0.02, "; ".join(absent), transform=axes[0].transAxes)
    write_numbers(
        stem.with_suffix(".csv"), pd.concat(numbers, names=["panel"]).reset_index("panel")
    )


def _legend(ax: Any, marks: list[Any], names: list[str]) -> None:
    """Beside the axes, from the highest point down, since the points lie too close for labels."""
    add_legend(
        ax,
        marks,
        names,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        fontsize=6,
        handletextpad=0.1,
        borderaxespad=0,
        labelspacing=0.45,
    )
