"""Each metric against one setting: a line for each method, with 95% bands where they are few."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from losam.evaluation.figures.selection import AXES, Spec, labels, metrics_of, panels, standing_out
from losam.evaluation.figures.style import (
    AXIS_LABELS,
    COLUMN,
    PAGE,
    add_legend,
    canvas,
    look,
    mark_random_order,
)
from losam.evaluation.figures.summary import summarise, write_numbers


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the curves of `spec`, and the numbers behind, beside `stem`."""
    x = spec["x"]
    statistic = spec.get("statistic", "median")
    wide = spec.get("wide", False)
    metrics = list(metrics_of(spec))
    parts = {title: summarise(p, ["method", x], metrics) for title, p in panels(runs, spec)}
    names = labels(runs, spec)
    bold = standing_out(runs, spec)
    names = {method: names[method] for method in (*bold, *names)}
    longest = max(map(len, names.values()))
    width = PAGE if wide else max(COLUMN, 1.6 * len(parts))
    columns = max(1, int(width / (0.42 + 0.04 * longest)))
    if sum(0.42 + 0.055 * len(name) for name in names.values()) < width:
        columns = len(names)
    height = (1.9 * len(parts) if wide else 0.4 + 1.4 * len(metrics)) + 0.14 * math.ceil(
        len(names) / columns
    )
    with canvas(stem, width, height) as figure:
        if wide:
            grid = figure.subplots(
                len(parts), len(metrics), sharex=True, sharey="col", squeeze=False
            )
        else:
            grid = figure.subplots(
                len(metrics), len(parts), sharex=True, sharey="row", squeeze=False
            ).T
        for axes, (title, numbers) in zip(grid, parts.items(), strict=True):
            for ax, metric in zip(axes, metrics, strict=True):
                _panel(ax, numbers[numbers["metric"] == metric], spec, statistic, bold)
                ax.set(xlabel="", ylabel=f"{statistic.capitalize()} {AXIS_LABELS[metric]}")
                if not wide:
                    ax.label_outer()
                if metric == "a_top":
                    mark_random_order(ax)
            axes[len(axes) // 2 if wide else 0].set_title(title)
        figure.supxlabel(AXES.get(x, str(x)), fontsize="medium")
        handles = [Line2D([], [], **_line(spec, method, bold)) for method in names]
        legend = add_legend(
            figure,
            handles,
            list(names.values()),
            loc="outside upper center",
            ncols=columns,
            columnspacing=0.9,
            handletextpad=0.4,
        )
        for text, method in zip(legend.get_texts(), names, strict=True):
            text.set_color("black" if method in bold else "#555555")
    write_numbers(stem.with_suffix(".csv"), pd.concat(parts, names=["panel"]).reset_index("panel"))


def _panel(ax: Any, numbers: pd.DataFrame, spec: Spec, statistic: str, bold: list[str]) -> None:
    x = spec["x"]
    for method, style in spec["methods"].items():
        line = numbers[(numbers["method"] == method) & (numbers["runs"] > 0)].sort_values(x)
        if method == bold[0] or style["joined"] or len(bold) == len(spec["methods"]):
            low, high = line[f"{statistic}_low"], line[f"{statistic}_high"]
            ax.fill_between(line[x], low, high, color=look(style)["color"], alpha=0.14, lw=0)
        ax.plot(line[x], line[statistic], **_line(spec, method, bold))
    ticks = sorted(set(numbers[x]))
    ax.set_xticks(ticks, [t if isinstance(t, str) else f"{t:g}" for t in ticks])
    ax.grid(axis="y")


def _line(spec: Spec, method: str, bold: list[str]) -> dict[str, Any]:
    """A method keeps its colour and marker even where it is thin and dashed."""
    if method not in bold:
        return look(spec["methods"][method], 2.6) | {
            "lw": 0.7,
            "mew": 0,
            "alpha": 0.7,
            "ls": (0, (3, 1.2)),
            "zorder": 2,
        }
    first = method == bold[0] or spec["methods"][method]["joined"]
    return look(spec["methods"][method]) | {
        "lw": 1.6 if first else 1.0,
        "mew": 0,
        "zorder": 4 if first else 3,
    }
