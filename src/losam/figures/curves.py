"""Each metric against one setting: a line and a 95% band for each method."""

from pathlib import Path
from typing import Any

import pandas as pd
import seaborn
from matplotlib.lines import Line2D

from losam.figures.selection import AXES, METRICS, Spec, labels, panels
from losam.figures.style import AXIS_LABELS, COLUMN, PAGE, canvas, look
from losam.figures.summary import summarise, write_numbers


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    x, statistic, wide = spec["x"], spec.get("statistic", "median"), spec.get("wide", False)
    parts = {title: summarise(p, ["method", x], list(METRICS)) for title, p in panels(runs, spec)}
    names = labels(runs, spec)
    longest = max(map(len, names.values()))
    width = PAGE if wide else max(COLUMN, 1.6 * len(parts))
    columns = max(1, int(width / (0.42 + 0.04 * longest)))
    if sum(0.42 + 0.055 * len(name) for name in names.values()) < width:
        columns = len(names)
    height = (1.9 * len(parts) if wide else 4.6) + 0.14 * -(-len(names) // columns)
    with canvas(stem, width, height) as figure:
        if wide:
            grid = figure.subplots(len(parts), 3, sharex=True, sharey="col", squeeze=False)
        else:
            grid = figure.subplots(3, len(parts), sharex=True, sharey="row", squeeze=False).T
        for axes, (title, numbers) in zip(grid, parts.items(), strict=True):
            for ax, metric in zip(axes, METRICS, strict=True):
                _panel(ax, numbers[numbers["metric"] == metric], spec, statistic)
                ax.set(xlabel="", ylabel=f"{statistic.capitalize()} {AXIS_LABELS[metric]}")
                if not wide:
                    ax.label_outer()
            axes[1 if wide else 0].set_title(title)
        figure.supxlabel(AXES.get(x, str(x)), fontsize="medium")
        handles = [Line2D([], [], mew=0, lw=1, **look(s)) for s in spec["methods"].values()]
        legend = figure.legend(
            handles,
            [""] * len(handles),
            loc="outside upper center",
            ncols=columns,
            frameon=False,
            columnspacing=0.9,
            handletextpad=0.4,
        )
        for text, name in zip(legend.get_texts(), names.values(), strict=True):
            text.set_text(name)  # set late, or a label that starts with "_" would be dropped
    write_numbers(stem.with_suffix(".csv"), pd.concat(parts, names=["panel"]).reset_index("panel"))


def _panel(ax: Any, numbers: pd.DataFrame, spec: Spec, statistic: str) -> None:
    x, few = spec["x"], len(spec["methods"]) <= 5
    for rank, (method, style) in enumerate(spec["methods"].items()):
        line = numbers[(numbers["method"] == method) & (numbers["runs"] > 0)].sort_values(x)
        if line.empty:
            continue
        low, high = line[f"{statistic}_low"], line[f"{statistic}_high"]
        alpha = 0.16 if few or rank == 0 else 0.06
        ax.fill_between(line[x], low, high, color=look(style)["color"], alpha=alpha, lw=0)
        seaborn.lineplot(
            line,
            x=x,
            y=statistic,
            ax=ax,
            estimator=None,
            linewidth=1.4 if rank == 0 else 0.8,
            markeredgewidth=0,
            zorder=3 + (rank == 0),
            **look(style),
        )
    ticks = sorted(set(numbers[x]))
    ax.set_xticks(ticks, [t if isinstance(t, str) else f"{t:g}" for t in ticks])
    ax.grid(axis="y")
