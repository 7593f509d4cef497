"""Which runs differ between two runs.csv files, times aside."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from losam.evaluation.metrics.columns import COLUMNS, KEY, LATER, SECONDS
from losam.evaluation.metrics.runs import read_runs


def differing_runs(fresh: pd.DataFrame, published: pd.DataFrame) -> Iterator[str]:
    """A line for each run that both hold and that differs, naming the columns."""
    columns = [column for column in COLUMNS if column not in (*KEY, *SECONDS, *LATER)]
    new, old = fresh.set_index(KEY)[columns].align(published.set_index(KEY)[columns], join="inner")
    same = (new == old) | (new.isna() & old.isna())
    for key, row in same[~same.all(axis=1)].iterrows():
        changes = [f"{c} {old.loc[key, c]} -> {new.loc[key, c]}" for c in row.index[~row]]
        yield "{} {} seed {}: ".format(*key) + "; ".join(changes)


def compare(fresh_path: Path, published_path: Path) -> bool:
    """Print the comparison. True if some runs are shared, and all of those agree."""
    fresh = read_runs(fresh_path)
    published = read_runs(published_path)
    shared = len(fresh[KEY].merge(published[KEY]))
    lines = list(differing_runs(fresh, published))
    summary = f"{len(lines)} of {shared} shared runs differ; {len(fresh) - shared} are unpublished"
    print(*lines, summary, sep="\n")
    return shared > 0 and not lines
