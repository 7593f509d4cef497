"""The runs that one figure shows, and the words for their settings."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from losam.evaluation.figures.labelling import MAX_EQUAL_CURVES
from losam.evaluation.metrics.columns import COLUMNS, SETTINGS, SYMBOLS

Spec = dict[str, Any]  # as `labelling.labelled` returns it

METRICS = {"a_top": "A_top", "f1": "F1", "shd": "SHD"}
ALL_METRICS = METRICS | {"precision": "Precision", "recall": "Recall", "sid": "SID"}
ALL_METRICS |= {"shd_once": "SHD, reversals once"}
AXES = {
    "linear": "Share of linear mechanisms",
    "n": "Rows, n",
    "d": "Variables, d",
    "density": "Edges per variable",
}
RANDOM_A_TOP = 0.5
RIVALS = 3


def select(runs: pd.DataFrame, spec: Spec) -> pd.DataFrame:
    """One row for each planned run, in the config's order; absent ones count as missing."""
    planned = pd.DataFrame(
        [
            (dataset, method, seed)
            for dataset, methods in spec["datasets"].items()
            for method in spec["methods"]
            if method in methods
            for seed in range(*spec["seeds"])
        ],
        columns=["dataset", "method", "seed"],
    )
    if absent := set(planned["dataset"]) - set(runs["dataset"]):
        raise ValueError(f"the scores hold no run on the data set {min(absent)!r}")
    settings = [name for name in (*SETTINGS, "kind", "standardise") if name != "edge_rule"]
    settings += [name for name in runs if name not in COLUMNS]  # of users' simulators
    of_data = runs[["dataset", *settings]].drop_duplicates("dataset")
    chosen = planned.merge(of_data).merge(runs.drop(columns=settings), how="left")
    return chosen.assign(failed=chosen["status"] != "ok")


def metrics_of(spec: Spec) -> dict[str, str]:
    """Return the metrics that a figure shows, with their names."""
    return {metric: ALL_METRICS[metric] for metric in spec.get("metrics", METRICS)}


def panels(runs: pd.DataFrame, spec: Spec) -> Iterator[tuple[str, pd.DataFrame]]:
    """A title and its runs for each value of `by`."""
    if "by" not in spec:
        yield "", runs
        return
    for value, part in runs.groupby(spec["by"], sort=False):
        yield describe(spec["by"], value, spec), part


def describe(key: str, value: Any, spec: Spec) -> str:
    """A setting's value as a panel's title or an axis label shows it."""
    if key == "noise" and isinstance(value, str):
        return f"{value.capitalize()} noise"
    if key == "standardise" and value in (True, False):
        return "Standardised" if value else "Unstandardised"
    if key == "dataset":
        return str(spec["titles"][value])
    if key == "source":
        return spec["sources"].get(value, f"Simulator: {value}")
    return str(value) if isinstance(value, str) else f"{SYMBOLS.get(key, key)} = {value:g}"


def labels(runs: pd.DataFrame, spec: Spec) -> dict[str, str]:
    """Each method's label, which says how many of its runs are missing."""
    named = {}
    for method, style in spec["methods"].items():
        failed = runs.loc[runs["method"] == method, "failed"]
        note = f" [{failed.sum()} of {len(failed)} missing]" if failed.any() else ""
        named[method] = style["label"] + note
    return named


def standing_out(runs: pd.DataFrame, spec: Spec) -> list[str]:
    """Return, among many methods: the first, LoSAM, the user's own, and the nearest rivals."""
    first, *others = spec["methods"]
    if len(others) < MAX_EQUAL_CURVES:
        return [first, *others]
    # A rival is judged where it does best: one that wins only at an end must not fade.
    rivals = [
        m
        for m in others
        if spec["methods"][m].get("rival", True) and not spec["methods"][m].get("joined")
    ]
    means = runs.groupby([spec["x"], "method"])["a_top"].mean().unstack()
    means = means.reindex(columns=[first, *others])
    leads = means[rivals].sub(means[first].fillna(0), axis=0).max().sort_values(ascending=False)
    always = [m for m in others if m == "losam" or spec["methods"][m].get("joined")]
    return list(dict.fromkeys([first, *always, *leads.index[:RIVALS]]))
