"""How often each method's edges point the right way, and how often those that it decides do."""

from pathlib import Path

import pandas as pd

from losam.base.text_tables import write_tables
from losam.evaluation.datasets.tier_tables import FITTED_ON
from losam.evaluation.figures.selection import Spec, labels
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.directions import KINDS, arrows_of


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the table of shares, over the edges of all the runs and not table by table."""
    numbers = []
    names = labels(runs, spec)
    for method, of_method in runs.groupby("method", sort=False):
        arrows = arrows_of(of_method)
        kinds = arrows.groupby("kind")["right"].mean().reindex(range(len(KINDS)))
        numbers.append(
            {"method": method, "edges": len(arrows), "right": arrows["right"].mean()}
            | {"balanced": kinds.mean(), **dict(zip(KINDS, kinds, strict=True))}
            | {"decided": arrows["decided"].mean()}
            | {"right if decided": arrows.loc[arrows["decided"] == 1, "right"].mean()}
            | _of_treatment(of_method)
        )
    table = pd.DataFrame(numbers)
    if ((runs["dataset"] == "tiers") & (runs["seed"] < FITTED_ON)).any():  # no test of verdicts
        table = table.drop(columns=["decided", "right if decided"])
    missing = runs.groupby("method", sort=False)["failed"].sum().to_numpy()
    rows = [
        [names[method], *map(_cell, values)] for method, *values in table.itertuples(index=False)
    ]
    caption = (
        f"{spec['caption']} The four kinds go by whether the true cause and effect have over 10"
        " values, and count alike in the balanced share. An undirected edge is half right and"
        " undecided; any other arrow of a method with no verdicts is decided."
    )
    write_tables(stem, caption, [name.capitalize() for name in table], rows)
    write_numbers(stem.with_suffix(".csv"), table.assign(missing=missing))


def _of_treatment(runs: pd.DataFrame) -> dict[str, float]:
    """Count a treatment's links with outcomes, those that are right, and its false ones."""
    if runs["false_links"].isna().all():
        return {}
    arrows = arrows_of(runs, "treatment_arrows")
    return {
        "treatment's edges": len(arrows),
        "right of those": arrows["right"].mean(),
        "its false links": int(runs["false_links"].sum()),
    }


def _cell(value: float) -> str:
    if isinstance(value, int):
        return str(value)
    return "" if pd.isna(value) else f"{value:.2f}"
