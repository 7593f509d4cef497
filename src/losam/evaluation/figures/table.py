"""Mean ± standard deviation of each metric, beside the paper's printed values where it has any."""

from pathlib import Path

import pandas as pd

from losam.base.latex import Best
from losam.base.text_tables import write_tables
from losam.evaluation.figures.agreement import PAPERS_LOSAM, agreement, of_baselines
from losam.evaluation.figures.selection import (
    ALL_METRICS,
    RANDOM_A_TOP,
    Spec,
    labels,
    metrics_of,
    panels,
)
from losam.evaluation.figures.summary import summarise, write_numbers
from losam.evaluation.metrics.columns import LOWER_IS_BETTER

# The best results of others that we know of, for each data set.
BESTS: dict[tuple[str, ...], dict[str, dict[str, float]]] = {
    ("sachs-observational-n853",): {"OCDaf": {"shd_once": 10.4}},
}
AGREES = "✓"


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the table of `spec`, and the numbers behind it, beside `stem`."""
    is_real = set(runs["source"]) <= set(spec["sources"])
    in_paper = _papers_cells(runs)
    metrics = metrics_of(spec)
    # Papers on real data count a reversal once. Earlier releases did not store that count.
    if is_real and in_paper is None and "metrics" not in spec and runs["shd_once"].notna().any():
        metrics["shd_once"] = ALL_METRICS["shd_once"]
    columns = list(metrics.values())
    if in_paper is not None:
        columns = [column for name in columns for column in (name, f"{name} (paper)")]

    rows = []
    numbers = []
    for title, part in panels(runs, spec):
        summary = summarise(part, ["method"], list(metrics))
        if in_paper is not None:
            summary = summary.merge(in_paper, how="left")
        names = labels(part, spec)
        named_cells = [
            (names[method], _cells(of_method, metrics))
            for method, of_method in summary.assign(best=_is_best(summary)).groupby(
                "method", sort=False
            )
        ]
        if is_real:
            empty = _empty_graph(part)
            named_cells.append(("Empty graph", _cells(empty, metrics)))
            named_cells += _published_bests(part, metrics)
            summary = pd.concat([summary, empty[empty["metric"] != "shd_once"]])
        lead = [title] if "by" in spec else []
        rows += [[*lead, name, *(cells.get(c, "") for c in columns)] for name, cells in named_cells]
        numbers.append(summary.assign(panel=title))

    sources = ", ".join(spec["sources"][source] for source in runs["source"].unique() if is_real)
    row_names = ["Data", "Method"] if "by" in spec else [sources or "Method"]
    write_tables(stem, _caption(spec, in_paper), [*row_names, *columns], rows)
    write_numbers(stem.with_suffix(".csv"), pd.concat(numbers).assign(data=sources))


def plus_minus(centre: float, spread: float, digits: int = 2) -> str:
    """Return "centre ± spread", or the centre alone if the spread is unknown."""
    if pd.isna(centre):
        return ""
    return f"{centre:.{digits}f}" + ("" if pd.isna(spread) else f" ± {spread:.{digits}f}")


def _papers_cells(runs: pd.DataFrame) -> pd.DataFrame | None:
    """Return Table 2 with its agreement, if the runs are all on one version of its data."""
    dataset, *others = runs["dataset"].unique()
    return agreement(runs, dataset) if dataset in PAPERS_LOSAM and not others else None


def _cells(summary: pd.DataFrame, metrics: dict[str, str]) -> dict[str, str]:
    """Return one method's cells, by their columns' names."""
    cells = {}
    for _, row in summary[summary["metric"].isin(metrics)].iterrows():
        name = metrics[row["metric"]]
        cells[name] = plus_minus(row["mean"], row.get("sd"))
        if pd.notna(row.get("paper_mean")):
            cells[name] += f" {AGREES}" if row["agrees"] else ""
            cells[f"{name} (paper)"] = plus_minus(row["paper_mean"], row["paper_sd"])
        if row.get("best"):
            cells[name] = Best(cells[name])
    return cells


def _is_best(summary: pd.DataFrame) -> pd.Series:
    """Return which means are the best of their metric as printed, among methods with no failure."""
    shown = summary["mean"].round(2).where(summary["missing"] == 0)
    merit = shown.where(~summary["metric"].isin(LOWER_IS_BETTER), -shown)
    return merit == merit.groupby(summary["metric"]).transform("max")


def _empty_graph(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the scores of predicting no edge at all."""
    shd = runs["true_edges"].mean()
    return pd.DataFrame(
        {"method": "empty", "metric": ["f1", "shd", "shd_once"], "mean": [0, shd, shd]}
    )


def _published_bests(
    runs: pd.DataFrame, metrics: dict[str, str]
) -> list[tuple[str, dict[str, str]]]:
    return [
        (f"Published: {name}", {metrics[metric]: str(value) for metric, value in best.items()})
        for name, best in BESTS.get(tuple(runs["dataset"].unique()), {}).items()
        if best.keys() <= metrics.keys()
    ]


def _caption(spec: Spec, in_paper: pd.DataFrame | None) -> str:
    caption = (
        f"{spec['caption']} Mean ± standard deviation, with the methods' best mean in bold. SHD"
        f" counts a reversed edge twice. A random order has an A_top of {RANDOM_A_TOP:.2f} on"
        " average."
    )
    if in_paper is not None:
        caption += (
            f" {AGREES} marks a mean within two standard errors of the paper's:"
            f" {of_baselines(in_paper)}."
        )
    return caption
