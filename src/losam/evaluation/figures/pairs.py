"""The share of cause-effect pairs that each method orients correctly, weighted and not."""

from pathlib import Path

import numpy as np
import pandas as pd

from losam.base.text_tables import write_tables
from losam.evaluation.figures.selection import Spec, labels
from losam.evaluation.figures.summary import write_numbers

# With every pair decided. SLOPE and RECI are as rerun in arXiv 2606.23767.
PUBLISHED = {"tuebingen": {"GRCI": "0.82", "SLOPE": "0.77", "RECI": "0.71"}}


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Plot each method's weighted accuracy, with its 95% confidence interval."""
    numbers = []
    rows = []
    names = labels(runs, spec)
    for method, every in runs.groupby("method", sort=False):
        done = every[~every["failed"]]
        missing = every["failed"].sum()
        rows.append([names[method]])
        for kind, weights in (
            ("weighted", done["weight"].fillna(1)),
            ("unweighted", done["a_top"] * 0 + 1),
        ):
            mean, low, high = wilson(done["a_top"], weights) if len(done) else [np.nan] * 3
            rows[-1].append(f"{mean:.2f} [{low:.2f}, {high:.2f}]" if len(done) else "")
            numbers.append(
                {"method": method, "share": kind, "mean": mean, "low": low, "high": high}
                | {"missing": missing}
            )
    for dataset in runs["dataset"].unique():
        rows += [
            [f"Published: {name}", share, ""] for name, share in PUBLISHED.get(dataset, {}).items()
        ]
    caption = (
        f"{spec['caption']} Wilson 95% confidence intervals, on the weights' effective number of"
        " pairs."
    )
    write_tables(stem, caption, ["Method", "Weighted", "Unweighted"], rows)
    write_numbers(stem.with_suffix(".csv"), pd.DataFrame(numbers))


def wilson(right: pd.Series, weights: pd.Series) -> tuple[float, float, float]:
    """The weighted share, and its interval."""
    share = np.average(right, weights=weights)
    n = weights.sum() ** 2 / (weights**2).sum()
    pull = 1.959964**2 / n
    centre = share + pull / 2
    half = np.sqrt(pull * (share * (1 - share) + pull / 4))
    return share, (centre - half) / (1 + pull), (centre + half) / (1 + pull)
