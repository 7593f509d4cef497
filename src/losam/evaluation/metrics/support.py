"""The probability that a study of 30 seeds, as the paper's was, would have supported a claim."""

from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

import numpy as np
from scipy.special import stdtrit

from losam.base.arrays import Floats
from losam.evaluation.metrics.claims import SEEDS, TIMED_SEEDS
from losam.evaluation.metrics.judging import TIME_RATIO, Comparison
from losam.evaluation.metrics.paired import RESAMPLES


class Support(NamedTuple):
    """The shares of resampled studies in which every comparison lies in its claimed range."""

    by_means: float  # the mean does, which is all that the paper reports
    by_intervals: float  # the whole confidence interval does, as our rule asks


def support(comparisons: Sequence[Comparison]) -> Support:
    """Return the bootstrap probability of support, from every seed that was run.

    Comparisons on the same seeds of a data set share their resamples, so that their correlation is
    kept. Failed runs are left out.
    """
    by_means = np.ones(RESAMPLES, bool)
    by_intervals = np.ones(RESAMPLES, bool)
    for c in comparisons:
        mean, half_width = _resampled_estimates(c)
        above, below = np.log([c.above, c.below]) if c.metric == TIME_RATIO else (c.above, c.below)
        by_means &= (above < mean) & (mean < below)
        by_intervals &= (above < mean - half_width) & (mean + half_width < below)
    return Support(float(by_means.mean()), float(by_intervals.mean()))


def _resampled_estimates(c: Comparison) -> tuple[Floats, Floats]:
    """Return each resampled study's estimate, and the half-width of its 95% t interval."""
    size = TIMED_SEEDS if c.metric == TIME_RATIO else SEEDS
    by_dataset: dict[tuple[str, int], dict[int, float]] = {}
    for (dataset, n, seed), value in c.values.dropna().items():
        by_dataset.setdefault((dataset, n), {})[seed] = value
    blocks = []
    for (dataset, _), by_seed in by_dataset.items():
        seeds = sorted(by_seed)
        rng = np.random.default_rng([crc32(dataset.encode()), *map(int, seeds)])
        blocks.append(rng.choice([by_seed[seed] for seed in seeds], (RESAMPLES, size)))
    values = np.hstack(blocks)
    count = values.shape[1]
    if not c.is_gain:
        error = values.std(axis=1, ddof=1) / np.sqrt(count)
        return values.mean(axis=1), stdtrit(count - 1, 0.975) * error
    sizes = np.repeat([n for _, n in by_dataset], size)
    x = (sizes - sizes.mean()) / np.ptp(sizes)
    slope = values @ x / (x @ x)
    residuals = values - values.mean(axis=1, keepdims=True) - np.outer(slope, x)
    error = residuals.std(axis=1, ddof=2) / np.sqrt(x @ x)
    return slope, stdtrit(count - 2, 0.975) * error
