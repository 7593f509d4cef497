"""The share that is right against the share decided, when a method answers its surest first."""

from pathlib import Path

import pandas as pd

from losam.evaluation.figures.selection import Spec, labels
from losam.evaluation.figures.style import PAGE, canvas, look
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.directions import arrows_of

MIN_SHARE = 0.1  # under which a curve is mostly noise


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Plot accuracy against the fraction decided. A method that rates nothing gets one point."""
    numbers: list[pd.DataFrame] = []
    names = labels(runs, spec)
    pairs = runs["d"].max() == 2
    with canvas(stem, PAGE * 0.75, 3.1) as figure:
        ax = figure.subplots()
        ax.axhline(0.5, color="#999999", lw=0.6, ls=":")
        for method, of_method in runs.groupby("method", sort=False):
            done = of_method[~of_method["failed"]]
            answers = _pair_answers(done) if pairs else arrows_of(done).assign(weight=1.0)
            total = of_method["weight"].fillna(1).sum() if pairs else len(answers)
            answers = answers.assign(right=answers["right"] * answers["weight"])
            answers = answers if pairs else answers[answers["probability"] > 0]
            sums = answers.groupby("probability")[["right", "weight"]].sum()[::-1].cumsum()
            curve = pd.DataFrame(
                {"decided": sums["weight"] / total, "mean": sums["right"] / sums["weight"]}
            )
            curve = curve[curve["decided"] >= MIN_SHARE]
            style = look(spec["methods"][method], 4.5)
            ends = [-1] if len(curve) else []
            ax.plot(
                curve["decided"],
                curve["mean"],
                markevery=ends,
                lw=1 if numbers else 2.2,  # so that the first shows under an equal curve
                label=" " + names[method],
                **style,
            )
            numbers.append(curve.assign(method=method, missing=of_method["failed"].sum()))
        what = "pairs" if pairs else "edges"
        ax.set(xlabel=f"Share of {what} decided", ylabel="Share of those that are right")
        ax.set(xlim=(0, 1.05), ylim=(min(0.3, ax.get_ylim()[0]), 1.02))
        ax.grid()
        figure.legend(loc="outside right center", frameon=False, handletextpad=0.2)
    write_numbers(stem.with_suffix(".csv"), pd.concat(numbers))


def _pair_answers(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the answers, ranked by a method's stated probability or else by its margin."""
    stated = [arrows_of(runs[k : k + 1])["probability"].sum() for k in range(len(runs))]
    rates = len(set(stated) - {0, 1}) > 0
    probability = stated if rates else runs["certainty"].fillna(0)
    return pd.DataFrame(
        {"right": runs["a_top"], "weight": runs["weight"].fillna(1), "probability": probability}
    )
