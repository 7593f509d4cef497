"""runs.csv: one row a run."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from losam.base.files import write_text
from losam.base.spreadsheets import csv_text
from losam.evaluation.metrics.columns import COLUMNS, KEY, LATER, TEXT

FORMAT = 1


def write_runs(path: Path, runs: Iterable[Mapping[str, Any]], settings: Iterable[str] = ()) -> None:
    """`settings` are those of users' simulators, which come last."""
    columns = list(dict.fromkeys([*COLUMNS, *settings]))
    ordered = sorted(runs, key=lambda run: [run[key] for key in KEY])
    rows = [[FORMAT if c == "format" else _rounded(run.get(c)) for c in columns] for run in ordered]
    write_text(path, csv_text([columns, *rows]))


def read_runs(path: Path) -> pd.DataFrame:
    """A `runs.csv` of any release, with the columns that it lacks left empty.

    Earlier releases standardised every data set, and gave the paper's simulators one kind of graph.
    """
    runs = pd.read_csv(
        path,
        dtype=dict.fromkeys(TEXT, str),
        keep_default_na=False,
        low_memory=False,
        na_values=[""],
    )
    if "format" not in runs or (runs["format"] != FORMAT).any():
        raise ValueError(f"{path} is not a runs.csv of format {FORMAT}, which this version reads")
    runs = runs.reindex(columns=[*runs, *(column for column in LATER if column not in runs)])
    runs.loc[runs["source"].isin(["scripts", "printed"]) & runs["graph"].isna(), "graph"] = (
        "erdos-renyi"
    )
    return runs.assign(standardise=runs["standardise"].astype(object).fillna(True))


def _rounded(value: Any) -> Any:
    return round(value, 6) if isinstance(value, float) else value
