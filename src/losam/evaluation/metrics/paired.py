"""Paired differences between two methods, and the rule that turns them into a verdict."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from losam.evaluation.metrics.columns import LOWER_IS_BETTER

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
NOT_TESTED = "not tested"
TOO_SMALL = "too small to tell"  # inconclusive on the confirmation's seeds too
RESAMPLES = 4000  # of every bootstrap


@dataclass(frozen=True)
class Difference:
    """An estimate and its 95% confidence interval. Positive favours the first method."""

    mean: float
    low: float
    high: float
    pairs: int
    missing: int  # pairs in which a run failed

    def verdict(self, above: float, below: float = np.inf) -> str:
        """Judge the statement that the true difference lies between `above` and `below`."""
        if above < self.low and self.high < below:
            return REPRODUCED
        if self.high <= above or self.low >= below:
            return NOT_REPRODUCED
        return INCONCLUSIVE  # also for NaN, which too few pairs give


def judged(difference: Difference, above: float, below: float = np.inf) -> str:
    """Return a difference's verdict. Failed runs might have gone either way, so they leave none."""
    return INCONCLUSIVE if difference.missing else difference.verdict(above, below)


def combined(verdicts: Iterable[str]) -> str:
    """A claim needs all of its comparisons, so one refuted comparison refutes it."""
    found = set(verdicts)
    if NOT_TESTED in found:
        return NOT_TESTED
    if NOT_REPRODUCED in found:
        return NOT_REPRODUCED
    return REPRODUCED if found == {REPRODUCED} else INCONCLUSIVE


def differences(runs: pd.DataFrame, first: str, second: str, metric: str) -> pd.Series:
    """Return the paired differences. NaN marks a failed run; SHD is negated, so more is better."""
    methods = runs["method"].to_numpy()
    keys = ["dataset", "n", "seed"]
    index = [runs[key].to_numpy() for key in keys]
    values = runs[metric].where(runs["status"] == "ok").to_numpy(float)
    a, b = (
        dict(zip(zip(*(level[rows] for level in index), strict=True), values[rows], strict=True))
        for rows in (methods == first, methods == second)
    )
    shared = [key for key in a if key in b]
    found = np.array([a[key] - b[key] for key in shared], float)
    return pd.Series(
        -found if metric in LOWER_IS_BETTER else found, pd.Index(shared, tupleize_cols=False)
    )


def mean_difference(values: pd.Series) -> Difference:
    """The mean of paired differences, with its t interval."""
    known = values.dropna()
    return _with_interval(known.mean(), known.sem(), len(known) - 1, values)


def median_difference(first: pd.Series, second: pd.Series) -> Difference:
    """Return the difference of two paired samples' medians, with a percentile bootstrap CI."""
    both = np.column_stack([first, second])
    known = both[~np.isnan(both).any(axis=1)]
    missing = len(both) - len(known)
    if len(known) < 2:
        return Difference(np.nan, np.nan, np.nan, len(known), missing)
    resampled = np.median(np.random.default_rng(0).choice(known, (RESAMPLES, len(known))), axis=1)
    low, high = np.quantile(resampled[:, 0] - resampled[:, 1], [0.025, 0.975])
    medians = np.median(known, axis=0)
    return Difference(float(medians[0] - medians[1]), low, high, len(known), missing)


def trend(values: pd.Series, span: float) -> Difference:
    """How much the difference grows as n rises by `span`, by least squares."""
    known = values.dropna()
    x = np.array([n for _, n, _ in known.index], float) / span
    if len(set(x)) < 2 or len(x) < 3:
        return _with_interval(np.nan, np.nan, 0, values)
    x = x - x.mean()
    y = known.to_numpy() - known.mean()
    slope = x @ y / (x @ x)
    error = np.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - 2) / (x @ x))
    return _with_interval(slope, error, len(x) - 2, values)


def _with_interval(mean: float, error: float, freedom: int, values: pd.Series) -> Difference:
    half = stdtrit(freedom, 0.975) * error if freedom > 0 else np.nan
    missing = int(values.isna().sum())
    return Difference(float(mean), mean - half, mean + half, len(values) - missing, missing)
