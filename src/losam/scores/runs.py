"""runs.csv: one row a run. docs/workflow.md describes the columns."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from losam.files import write_text
from losam.spreadsheets import csv_text

FORMAT = 1
KEY = ["dataset", "method", "seed"]
SETTINGS = [
    *("source", "d", "n", "density", "linear", "noise"),
    *("mechanism", "graph", "violation", "digits", "edge_rule"),
]
METRICS = [
    *("a_top", "f1", "shd", "precision", "recall", "sid"),
    *("root_precision", "root_recall", "root_f1", "found_edges"),
]
SECONDS = ["order_seconds", "graph_seconds"]
LATER = ["kind"]  # absent from the files of earlier releases
COLUMNS = [
    *(*KEY, "status", "reason", *METRICS, *SECONDS, *SETTINGS),
    *("true_edges", "sortability", "draws", "order", "format", *LATER),
]
TEXT = [
    *("dataset", "method", "status", "reason", "source", "noise"),
    *("mechanism", "graph", "violation", "edge_rule", "order", "kind"),
]


def write_runs(path: Path, runs: Iterable[Mapping[str, Any]]) -> None:
    ordered = sorted(runs, key=lambda run: [run[key] for key in KEY])
    rows = [[FORMAT if c == "format" else _rounded(run.get(c)) for c in COLUMNS] for run in ordered]
    write_text(path, csv_text([COLUMNS, *rows]))


def read_runs(path: Path) -> pd.DataFrame:
    runs = pd.read_csv(path, dtype=dict.fromkeys(TEXT, str), keep_default_na=False, na_values=[""])
    if "format" not in runs or (runs["format"] != FORMAT).any():
        raise ValueError(f"{path} is not a runs.csv of format {FORMAT}, which this version reads")
    return runs.reindex(columns=[*runs, *(column for column in LATER if column not in runs)])


def _rounded(value: Any) -> Any:
    return round(value, 6) if isinstance(value, float) else value
