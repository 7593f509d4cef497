"""A user's own benchmark: a table, and a CSV of its true edges."""

from functools import cache
from pathlib import Path

import numpy as np

from losam.base.edge_lists import Mark, read_edges
from losam.base.files import decoded
from losam.evaluation.datasets.sample import Sample
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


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
    try:
        edges = read_edges(decoded(Path(truth_path).read_bytes()), table.names)
    except ValueError as error:
        raise ValueError(f"{truth_path}, {error}") from None
    truth = np.zeros((len(table.names),) * 2, dtype=np.int64)
    for cause, effect, mark in edges:
        if mark is not Mark.DIRECTED:
            raise ValueError(f"{truth_path}: the edge of {cause!r} and {effect!r} is {mark.value}")
        truth[table.names.index(cause), table.names.index(effect)] = 1
    if not truth.any():
        raise ValueError(f"{truth_path} lists no edge")
    return Sample(table.values, truth)
