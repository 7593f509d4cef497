"""How many of a graph's edges point the right way, where the truth settles only directions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from losam.base.arrays import Ints
from losam.evaluation.datasets.sample import Sample

FEW = 10  # values
KINDS = ("few → few", "few → many", "many → few", "many → many")


def kinds_of(sample: Sample) -> Ints:
    """[i, j]: which of `KINDS` an edge i -> j would be. A category counts as few values."""
    many = np.array([len(np.unique(column)) > FEW for column in sample.X.T])
    if sample.categorical is not None:
        many &= ~sample.categorical
    return 2 * many[:, None].astype(np.int64) + many


def judged_arrows(sample: Sample, found: Ints, rated: Sequence[Sequence[Any]]) -> str:
    """The `arrows` cell of runs.csv: `right:kind:probability:decided` for each edge that can be
    judged.

    `rated` has (cause, effect, probability, decided). An arrow that is not in it counts as decided,
    and an undirected edge as half right and undecided.
    """
    kinds = kinds_of(sample)
    ratings = {(i, j): rest for i, j, *rest in rated}
    cells = []
    for i, j in np.argwhere((sample.truth > sample.truth.T) & (found + found.T > 0)).tolist():
        right = found[i, j] / (found[i, j] + found[j, i])
        probability, decided = ratings.get(
            (i, j) if right else (j, i), (1, True) if right != 0.5 else (0, False)
        )
        cells.append(f"{right:g}:{kinds[i, j]}:{probability:.3g}:{decided:d}")
    return " ".join(cells)


def judged_treatment(sample: Sample, found: Ints, rated: Sequence[Sequence[Any]]) -> dict[str, Any]:
    """Return the `arrows` that touch a trial's treatment, and its links with covariates."""
    assert sample.by_lot is not None
    of_treatment = replace(sample, truth=sample.truth * sample.by_lot[:, None])
    is_baseline = sample.truth.any(axis=1) & ~sample.by_lot
    return {
        "treatment_arrows": judged_arrows(of_treatment, found, rated),
        "false_links": int(np.count_nonzero((found + found.T)[np.ix_(sample.by_lot, is_baseline)])),
    }


def arrows_of(runs: pd.DataFrame, column: str = "arrows") -> pd.DataFrame:
    """A row for each judged edge of these runs: `right`, `kind`, `probability` and `decided`."""
    cells = [cell.split(":") for run in runs[column].dropna() for cell in run.split()]
    return pd.DataFrame(
        np.array(cells, float).reshape(-1, 4), columns=["right", "kind", "probability", "decided"]
    )
