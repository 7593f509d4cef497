"""The numbers behind figures and tables."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import bdtr

from losam.base.files import write_text
from losam.base.spreadsheets import csv_text
from losam.evaluation.metrics.paired import mean_difference

FORMAT = 1


def summarise(runs: pd.DataFrame, by: Sequence[str], metrics: Sequence[str]) -> pd.DataFrame:
    """One row for each group and metric, over the runs that finished."""
    rows = []
    for key, group in runs.groupby(list(by), sort=False):
        for metric in metrics:
            values = group.loc[~group["failed"], metric].astype(float)
            mean = mean_difference(values)
            median_low, median_high = median_interval(values)
            q1, median, q3 = values.quantile([0.25, 0.5, 0.75])
            rows.append(
                dict(zip(by, key, strict=True))
                | {"metric": metric, "runs": len(values), "missing": int(group["failed"].sum())}
                | {"mean": mean.mean, "mean_low": mean.low, "mean_high": mean.high}
                | {"median": median, "median_low": median_low, "median_high": median_high}
                | {"sd": values.std(), "q1": q1, "q3": q3}
            )
    return pd.DataFrame(rows)


def median_interval(values: pd.Series) -> tuple[float, float]:
    """Order statistics that cover the median with 95% or more; for under 6 values, the range."""
    ordered = np.sort(values)
    if not len(ordered):
        return np.nan, np.nan
    k = max(0, int(np.sum(bdtr(np.arange(len(ordered)), len(ordered), 0.5) <= 0.025)) - 1)
    return ordered[k], ordered[-1 - k]


def write_numbers(path: Path, numbers: pd.DataFrame) -> None:
    """Write the numbers behind a figure as a versioned CSV file."""
    numbers = numbers.round(4).assign(format=FORMAT)
    write_text(path, csv_text([numbers.columns, *numbers.itertuples(index=False)]))
