"""One randomised trial for each seed. Its design gives the truth, and nothing is fitted on it.

Baseline columns and the treatment come before the outcomes, and are not linked with each other.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.tiers import as_codes
from losam.evaluation.datasets.trial_files import TRIALS

BASELINE = 10  # columns: the first so many that can be used
OUTCOMES = 3  # the primary ones first
KEPT = 0.7  # share of the rows that must stay complete as each column is added
MAX_LEVELS = 10  # of a column of text
MIN_OTHERS = 5  # rows that do not have a column's commonest value


def trial_sample(rng: np.random.Generator, number: int, path: Path, n: int) -> Sample:
    """Return at most n complete rows. `truth[i, j]` is 1 if j is an outcome and i is not."""
    if number >= len(TRIALS):
        raise ValueError(f"there are {len(TRIALS)} trials, one for each seed from 0")
    whole = pd.read_csv(path / list(TRIALS)[number])
    outcomes = _usable(whole, ["Treatment"], ("YP_", "YS_"), OUTCOMES)
    baseline = _usable(whole, ["Treatment", *outcomes], ("X_",), BASELINE)
    frame = whole[["Treatment", *baseline, *outcomes]].dropna()
    X, categorical = as_codes(frame.astype({"Treatment": str}))
    is_outcome = frame.columns.isin(outcomes)
    truth = np.outer(~is_outcome, is_outcome).astype(np.int64)
    sample = Sample(X, truth, categorical=categorical, by_lot=frame.columns == "Treatment")
    return replace(sample.subsample(rng, min(n, len(X))), tiered=True).shuffled(rng)


def _usable(
    whole: pd.DataFrame, taken: list[str], prefixes: tuple[str, ...], most: int
) -> list[str]:
    """The first columns with these prefixes that vary, keep most rows, and copy no other."""
    chosen: list[str] = []
    for name in (name for prefix in prefixes for name in whole if name.startswith(prefix)):
        if len(chosen) == most:
            break
        rows = whole[[*taken, *chosen, name]].dropna()
        is_number = pd.api.types.is_numeric_dtype(rows[name])
        is_free_text = not is_number and rows[name].nunique() > MAX_LEVELS
        if len(rows) < KEPT * len(whole) or is_free_text or not _all_vary(rows):
            continue
        X = as_codes(rows)[0]
        if np.linalg.matrix_rank(np.corrcoef(X.T), 1e-6) == X.shape[1]:
            chosen.append(name)
    return chosen


def _all_vary(rows: pd.DataFrame) -> bool:
    """One column's missing values can leave another constant, as "weeks, if any" does "any"."""
    return all(len(rows) - rows[name].value_counts().max() >= MIN_OTHERS for name in rows)
