"""On pairs: accuracy against the share decided, when a method answers its surest pairs first."""

from pathlib import Path

import pandas as pd

from losam.evaluation.figures.selection import Spec, labels
from losam.evaluation.figures.style import COLUMN, canvas, look
from losam.evaluation.figures.summary import write_numbers

LEAST_SHARE = 0.1


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """A method that does not say how sure it is gets one point."""
    numbers, names = [], labels(runs, spec)
    with canvas(stem, COLUMN, 3.1) as figure:
        ax = figure.subplots()
        ax.axhline(0.5, color="#999999", lw=0.6, ls=":")
        for method, own in runs.groupby("method", sort=False):
            done = own[~own["failed"]].fillna({"certainty": 0})
            tiers = done.groupby("certainty")["a_top"].agg(["sum", "size"])[::-1].cumsum()
            curve = pd.DataFrame(
                {"decided": tiers["size"] / len(own), "mean": tiers["sum"] / tiers["size"]}
            )
            curve = curve[curve["decided"] >= LEAST_SHARE]
            ax.plot(
                curve["decided"],
                curve["mean"],
                markevery=[-1] * len(curve[:1]),
                lw=1,
                label=" " + names[method],
                **look(spec["methods"][method], 4.5),
            )
            numbers.append(curve.assign(method=method, missing=own["failed"].sum()))
        ax.set(
            xlabel="Share of pairs decided",
            ylabel="Share of those that are right",
            xlim=(0, 1.05),
            ylim=(0, 1.02),
        )
        ax.grid()
        figure.legend(
            loc="outside upper center", ncols=3, frameon=False, columnspacing=0.8, handletextpad=0.2
        )
    write_numbers(stem.with_suffix(".csv"), pd.concat(numbers))
