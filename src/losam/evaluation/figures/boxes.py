"""Each metric's spread over seeds: a box for each method, with its marker at the mean."""

from pathlib import Path

import pandas as pd
import seaborn

from losam.evaluation.figures.selection import Spec, labels, metrics_of, panels
from losam.evaluation.figures.style import (
    AXIS_LABELS,
    COLUMN,
    PAGE,
    canvas,
    look,
    mark_random_order,
)
from losam.evaluation.figures.summary import summarise, write_numbers
from losam.evaluation.metrics.columns import LOWER_IS_BETTER


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the box plots of `spec`, and the numbers behind, beside `stem`."""
    parts = dict(panels(runs, spec))
    methods = spec["methods"]
    metrics = list(metrics_of(spec))
    longest = max(map(len, labels(runs, spec).values()))
    width = PAGE if spec.get("wide") else max(COLUMN, 2.3 + 0.05 * longest)
    with canvas(stem, width, 0.45 + len(parts) * (0.3 + 0.15 * len(methods))) as figure:
        grid = figure.subplots(len(parts), len(metrics), sharex="col", squeeze=False)
        for axes, (title, part) in zip(grid, parts.items(), strict=True):
            done = part[~part["failed"]]
            for ax, metric in zip(axes, metrics, strict=True):
                if len(done):
                    seaborn.boxplot(
                        done,
                        x=metric,
                        y="method",
                        hue="method",
                        order=list(methods),
                        palette={name: look(style)["color"] for name, style in methods.items()},
                        boxprops={"alpha": 0.55},
                        saturation=1,
                        linewidth=0.6,
                        fliersize=1.2,
                        width=0.7,
                        legend=False,
                        ax=ax,
                    )
                means = done.groupby("method")[metric].mean().reindex(list(methods))
                for row, (mean, style) in enumerate(zip(means, methods.values(), strict=True)):
                    ax.plot(mean, row, mec="white", mew=0.3, zorder=4, **look(style, 4))
                ax.set_yticks(range(len(methods)), list(labels(part, spec).values()))
                ax.set(xlabel=AXIS_LABELS[metric], ylabel="", ylim=(len(methods) - 0.5, -0.5))
                if metric not in LOWER_IS_BETTER:
                    ax.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
                    ax.set_xlim(-0.05, 1.05)
                ax.grid(axis="x")
                ax.label_outer()
                if metric == "a_top":
                    mark_random_order(ax, upright=True)
            for name, style in zip(axes[0].get_yticklabels(), methods.values(), strict=True):
                name.set_fontweight("bold" if style["joined"] else "normal")
            axes[len(axes) // 2].set_title(title)
    numbers = {title: summarise(part, ["method"], metrics) for title, part in parts.items()}
    write_numbers(
        stem.with_suffix(".csv"), pd.concat(numbers, names=["panel"]).reset_index("panel")
    )
