"""The report's opening on a joined method: its rank in each experiment, with its uncertainty."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd

from losam.base.text_tables import html_table
from losam.evaluation.metrics.paired import RESAMPLES

RANKED_BY = {"a_top": "Rank by mean A_top", "f1": "Rank by mean F1"}
NOTE = (
    "Each rank has its 95% confidence interval (CI), from a bootstrap over the seeds that keeps the"
    " methods paired. A method with a failed run is not ranked."
)
LEAK = (
    "Sachs's columns keep the file's order, as in the paper, and that order leaks the answer: taken"
    " as it is, it scores about as well as LoSAM. A method that breaks ties by column, or starts"
    " from the columns' order, gains from this. Compare yours with the method column-order."
)


def standing(runs: pd.DataFrame, method: str, label: str, experiments: list[dict[str, Any]]) -> str:
    """Return its HTML. The rank is among the methods that ran on all the experiment's data sets."""
    rows = []
    leaks = False
    for experiment in experiments:
        everywhere = set.intersection(*map(set, experiment["runs"].values()))
        chosen = runs[runs["dataset"].isin(experiment["runs"]) & runs["method"].isin(everywhere)]
        chosen = chosen[chosen["seed"].isin(range(*experiment["seeds"]))]
        failed = chosen.loc[chosen["status"] != "ok", "method"]
        complete = chosen[~chosen["method"].isin(failed)]
        ranks = [_rank_in_words(complete, method, metric) for metric in RANKED_BY]
        rows.append([experiment["title"], *ranks, (failed == method).sum()])
        leaks |= experiment["leaks_order"]
    table = html_table(["Experiment", *RANKED_BY.values(), "Failed runs"], rows)
    warning = f'<p class="leak"><b>Warning.</b> {LEAK}</p>' if leaks else ""
    return (
        f'<div class="joined"><h2>Your method: {escape(label)}</h2>'
        f'<div class="scrolls">{table}</div><p><small>{NOTE}</small></p>{warning}</div>'
    )


def rank(scores: pd.DataFrame, method: str) -> tuple[int, int, int]:
    """Return a method's rank by its mean, and the ends of that rank's bootstrap CI.

    `scores` has a column for each method and a row for each data set and seed.
    """
    rng = np.random.default_rng(0)
    sums = sum(
        rng.multinomial(len(block), np.full(len(block), 1 / len(block)), RESAMPLES)
        @ block.to_numpy()
        for _, block in scores.groupby(level="dataset")
    )
    means = np.vstack([scores.mean(), sums / len(scores)]).round(6)
    ranks = 1 + (means > means[:, [scores.columns.get_loc(method)]]).sum(axis=1)
    low, high = np.quantile(ranks[1:], [0.025, 0.975], method="nearest")
    return int(ranks[0]), int(low), int(high)


def _rank_in_words(runs: pd.DataFrame, method: str, metric: str) -> str:
    scores = runs.pivot(index=["dataset", "seed"], columns="method", values=metric).dropna(axis=1)
    if method not in scores:
        return "no rank"
    place, low, high = rank(scores, method)
    interval = f"95% CI {low} to {high}" if scores.index.unique("seed").size > 1 else "one seed"
    return f"{place} of {scores.shape[1]} ({interval}); mean {scores[method].mean():.2f}"
