"""A user's own benchmark: a table, and a CSV of its true edges."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from losam.base.messages import unknown
from losam.base.notices import Notices
from losam.evaluation.datasets.sample import Sample
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions
from losam.tables.parsing.text import detect_encoding


def own_sample(rng: np.random.Generator, table: str, truth: str, n: int | None) -> Sample:
    """n rows (all, if None), standardised. Columns are shuffled, so their order tells nothing."""
    whole = _load(table, truth)
    return whole.subsample(rng, n or len(whole.X)).shuffled(rng)


@cache
def _load(table_path: str, truth_path: str) -> Sample:
    try:
        table = table_for_graph(table_path, ReadOptions(as_is=True, refuse_missing=True))
        for field in table.sheet.fields:
            if field.labels:
                raise ValueError(f"column {field.name!r} holds text")
    except ValueError as error:
        raise ValueError(f"{table_path}: {error} (in the workflow, mend the file itself)") from None
    content = Path(truth_path).read_bytes()
    lines = content.decode(detect_encoding(content, Notices())).splitlines() or [""]
    rows = csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
    truth = np.zeros((len(table.names),) * 2, dtype=np.int64)
    for line, row in enumerate(rows, 1):
        edge = [cell.strip() for cell in row[:2]]
        if not any(edge) or (line == 1 and not set(edge) & set(table.names)):
            continue  # blank, or a header
        if len(set(edge)) != 2:
            raise ValueError(f"{truth_path}, line {line}: expected a cause and another column")
        if strangers := [name for name in edge if name not in table.names]:
            fault = unknown("column", strangers[0], table.names)
            raise ValueError(f"{truth_path}, line {line}: {fault}")
        truth[table.names.index(edge[0]), table.names.index(edge[1])] = 1
    if not truth.any():
        raise ValueError(f"{truth_path} lists no edge")
    return Sample(table.values, truth)
