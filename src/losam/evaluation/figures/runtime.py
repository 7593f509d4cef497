"""Seconds for ordering and pruning together, beside the paper's."""

from pathlib import Path

import numpy as np
import pandas as pd

from losam.base.text_tables import write_tables
from losam.evaluation.figures import printed
from losam.evaluation.figures.selection import Spec, describe, labels
from losam.evaluation.figures.summary import summarise, write_numbers
from losam.evaluation.figures.table import plus_minus


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the running times of `spec`, and the numbers behind, beside `stem`."""
    runs = runs.assign(seconds=runs["order_seconds"] + runs["graph_seconds"])
    numbers = summarise(runs, ["method", "dataset"], ["seconds"])
    numbers["half_iqr"] = (numbers["q3"] - numbers["q1"]) / 2
    numbers[["paper_median", "paper_half_iqr"]] = [
        printed.SECONDS.get(dataset, {}).get(method, (np.nan, np.nan))
        for method, dataset in zip(numbers["method"], numbers["dataset"], strict=True)
    ]
    datasets = runs.drop_duplicates("dataset")
    x = spec.get("x", "dataset")
    rows = []
    for method, name in labels(runs, spec).items():
        times = (
            numbers[numbers["method"] == method].set_index("dataset").reindex(datasets["dataset"])
        )
        borrowed = runs.loc[runs["method"] == method, "machine"] == "published"
        where = (
            "published" if borrowed.all() else "published and here" if borrowed.any() else "here"
        )
        for who, prefix in ((where, ""), ("paper", "paper_")):
            pairs = zip(times[f"{prefix}median"], times[f"{prefix}half_iqr"], strict=True)
            cells = [plus_minus(*pair, digits=3) for pair in pairs]
            if not prefix or any(cells):
                rows.append(["" if prefix else name, who, *cells])
    header = ["Method", "Measured", *(describe(x, value, spec) for value in datasets[x])]
    caption = f"{spec['caption']} Seconds with pruning, median ± half the interquartile range."
    if numbers["paper_median"].notna().any():
        caption += " The paper's come from other code on other machines."
    if (runs["machine"] == "here").any():
        caption += (
            " Times measured here and published times come from two machines: do not compare them."
        )
    elif runs["machine"].nunique(dropna=False) > 1:
        caption += " Some were timed in an earlier run: `machine` in runs.csv says which."
    write_tables(stem, caption, header, rows)
    write_numbers(stem.with_suffix(".csv"), numbers)
