"""The files of one effect: its page, its record, and each figure with its numbers."""

import math
from itertools import zip_longest
from pathlib import Path
from typing import Any

import losam
from losam.base.spreadsheets import csv_text
from losam.effects.record import FORMAT, ROWS, Record
from losam.effects.report.methods_paragraph import methods_text
from losam.effects.report.privacy import shareable
from losam.effects.report.questions import question_table
from losam.report.commands import Rerun
from losam.report.folder import RECORD, record_bytes, require_writable, write_files

TABLES = ("means", "balance", "overlap", "groups", "periods", "risks", "contrasts")
FIGURES = ("effect", *TABLES[1:-1])
FILES = (
    *("report.html", "record.json", "methods.txt", "curve.csv", "questions.csv"),
    *(f"{name}.csv" for name in TABLES),
    *(f"{name}.{ending}" for name in FIGURES for ending in ("svg", "pdf")),
)


def save(record: Record, folder: Path, overwrite: bool) -> None:
    """Write every file that applies, or none."""
    from losam.effects.report.figures import plots_of  # matplotlib is slow to import
    from losam.effects.report.page import page

    require_writable(folder, overwrite, FILES)
    source = record.settings["file"]
    record = shareable(record)
    plots = plots_of(record)
    stored = {"format": FORMAT, "losam": losam.__version__, **record.to_plain()}
    del stored["preview"]
    texts = {
        "report.html": page(record, plots, Rerun.of(source, folder)),
        "methods.txt": methods_text(record) + "\n",
    }
    texts |= {f"{name}.csv": csv_text(rows) for name, rows in _tables(record).items()}
    contents = {name: text.encode() for name, text in texts.items()}
    for plot in plots:
        contents[f"{plot.name}.svg"] = plot.svg
        contents[f"{plot.name}.pdf"] = plot.file("pdf")
    contents[RECORD] = record_bytes(_with_nulls(stored), list(contents))
    write_files(folder, contents, FILES, source)


def _tables(record: Record) -> dict[str, list[Any]]:
    if record.inference.reason:
        return {}
    curve = record.tables.curve
    points = zip(record.tables.levels or curve[0], *curve[1:], strict=True)
    questions = [
        [", ".join(map(str, cell)) if isinstance(cell, list) else cell for cell in row]
        for row in question_table(record)
    ]
    tables: dict[str, list[Any]] = {
        "curve": [("cause", "mean_outcome", "low", "high"), *points],
        "questions": questions,
    }
    for name in TABLES:
        if rows := getattr(record.tables, name):
            tables[name] = [ROWS[name]._fields, *rows]
    for name, header in (("means", "events"), ("risks", "at_risk")):
        if counts := getattr(record.tables, header):
            tables[name] = [(*row, n) for row, n in zip_longest(tables[name], [header, *counts])]
    return tables


def _with_nulls(value: Any) -> Any:
    """Return plain data with None for each NaN, which JSON does not have."""
    if isinstance(value, dict):
        return {key: _with_nulls(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_with_nulls, value))
    return None if isinstance(value, float) and math.isnan(value) else value
