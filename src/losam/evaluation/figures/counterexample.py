"""How often each method finds the valid order in the counterexample, against the sample size."""

from pathlib import Path

import pandas as pd
from scipy.stats import binomtest

from losam.evaluation.figures.style import PAGE, canvas, look
from losam.methods.registry import METHODS

CAPTION = (
    "The share of samples in which the one valid order is found, with 95% Wilson confidence"
    " intervals. The generic variant has x2² in place of (x2 − x1)². The dotted line is a coin"
    " toss. The population tie is the same under both noise distributions. In a sample it is broken"
    " by the forest's estimation error, which may favour either order."
)


def draw(counts: pd.DataFrame, stem: Path) -> pd.DataFrame:
    """Write the figure beside `stem`, and return the numbers behind it."""
    groups = counts.groupby(["noise", "model", "method", "n"], sort=False)
    numbers = groups.agg(
        samples=("seed", "size"), right_roots=("right_roots", "sum"), valid=("valid_order", "sum")
    ).reset_index()
    numbers[["low", "high"]] = [
        binomtest(row.valid, row.samples).proportion_ci(method="wilson")
        for row in numbers.itertuples()
    ]
    with canvas(stem, PAGE, 2.7) as figure:
        panels = numbers.groupby("noise", sort=False)
        axes = figure.subplots(1, len(panels), sharey=True)
        for ax, (noise, panel) in zip(axes, panels, strict=True):
            ax.axhline(0.5, color="#777777", lw=0.6, ls=":")
            lines = panel.groupby(["model", "method"], sort=False)
            for k, ((model, method), line) in enumerate(lines):
                share = line["valid"] / line["samples"]
                generic = model == "generic"
                ax.errorbar(
                    line["n"] * 1.06 ** (k - 1.5),  # side by side, or the bars would coincide
                    share,
                    [(share - line["low"]).clip(0), (line["high"] - share).clip(0)],
                    label=METHODS[method].label + (", generic variant" if generic else ""),
                    ls="--" if generic else "-",
                    mfc="white" if generic else None,
                    lw=1,
                    elinewidth=0.5,
                    **look({"place": list(METHODS).index(method)}, 4),
                )
            sizes = panel["n"].unique()
            ax.set(xscale="log", xlabel="Sample size, n", title=f"{noise.capitalize()} noise")
            ax.set_xticks(sizes, [f"{n:,}" for n in sizes])
            ax.set_xticks([], minor=True)
            ax.grid(axis="y")
        axes[0].set(ylabel="Share of valid orders", ylim=(-0.03, 1.03))
        handles, names = axes[0].get_legend_handles_labels()
        figure.legend(handles, names, loc="outside upper center", ncols=len(names), frameon=False)
    return numbers
