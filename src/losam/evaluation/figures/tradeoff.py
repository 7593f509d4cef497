"""Accuracy against time: a point for each method."""

from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from losam.evaluation.figures.selection import Spec, labels, panels
from losam.evaluation.figures.style import AXIS_LABELS, PAGE, canvas, look, mark_random_order
from losam.evaluation.figures.summary import summarise, write_numbers

SHOWN = ("a_top", "f1")
GAP = 0.025  # between a point and its label, as a share of the axis


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the accuracy against time of `spec`, and the numbers behind, beside `stem`."""
    runs = runs.assign(seconds=runs["order_seconds"] + runs["graph_seconds"])
    parts = dict(panels(runs, spec))
    numbers = {}
    with canvas(stem, PAGE, 2.9 * len(parts)) as figure:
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
                    xlim=(seconds.min() / 2, seconds.max() * 30) if len(seconds) else None,
                    ylim=(0, 1.05),
                )
                ax.xaxis.set(major_formatter="{x:g}", minor_formatter="")
                ax.grid()
                points = {m: (x, summary.loc[(metric, m), "mean"]) for m, x in seconds.items()}
                for method, point in points.items():
                    ax.plot(
                        *point,
                        mfc="white" if method in elsewhere else None,
                        **look(spec["methods"][method], 4.5),
                    )
                _label(ax, {names[m]: point for m, point in points.items()})
            mark_random_order(axes[0])
            if elsewhere:
                note = "Hollow marks were timed in another run than the rest."
                axes[1].text(0.02, 0.02, note, transform=axes[1].transAxes)
            if absent := [names[m] for m in part["method"].unique() if m not in seconds]:
                axes[0].text(0.02, 0.02, "; ".join(absent), transform=axes[0].transAxes)
    write_numbers(
        stem.with_suffix(".csv"), pd.concat(numbers, names=["panel"]).reset_index("panel")
    )


def _label(ax: Any, points: dict[str, tuple[float, float]]) -> None:
    """At the nearest free place on either side of each point, with a leader if it is not level."""
    low, high = np.log(ax.get_xlim())
    places = {name: ((np.log(x) - low) / (high - low), y) for name, (x, y) in points.items()}
    taken = [(x - 0.015, x + 0.015, y) for x, y in places.values()]  # markers, then labels too
    scored = {name: place for name, place in places.items() if np.isfinite(place).all()}
    for name, (x, y) in sorted(scored.items(), key=lambda item: -item[1][1]):
        width = sum(0.022 if letter.isupper() else 0.0125 for letter in name)
        left, level = next(
            (left, level)
            for step in count()
            for level in (y + 0.005 * step, y - 0.005 * step)
            for left in (x + GAP, x - GAP - width)
            if left > 0
            and level < 1.03
            and not any(
                a < left + width and left < b and abs(level - at) < 0.04 for a, b, at in taken
            )
        )
        taken.append((left, left + width, level))
        before = left < x
        leader = {"arrowstyle": "-", "lw": 0.3, "color": "#999999", "relpos": (before, 0.5)}
        ax.annotate(
            name,
            points[name],
            (np.exp(low + (left + width if before else left) * (high - low)), level),
            ha="right" if before else "left",
            va="center",
            size=6,
            arrowprops=leader if abs(level - y) > 0.02 else None,
        )
