"""One table of `tier_tables` for each seed. An edge into an earlier tier is wrong."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from losam.base.arrays import Bools, Floats
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.tier_tables import TABLES


def tier_frame(name: str, folder: Path) -> pd.DataFrame:
    """Return the listed columns, tier by tier, on the complete rows. Categories are text."""
    entry = TABLES[name]
    whole = pd.read_csv(folder / entry["file"], sep="\t" if entry["file"].endswith(".txt") else ",")
    frame = whole[[column for tier in entry["tiers"] for column in tier]].dropna()
    return frame.astype(dict.fromkeys(entry["categorical"], str))


def tier_sample(rng: np.random.Generator, number: int, path: Path, n: int) -> Sample:
    """Return at most n rows, with categories as codes. `truth[i, j]` is 1 if i is earlier."""
    if number >= len(TABLES):
        raise ValueError(f"there are {len(TABLES)} tables with tiers, one for each seed from 0")
    frame = tier_frame(name := list(TABLES)[number], path)
    X, categorical = as_codes(frame)
    sizes = list(map(len, TABLES[name]["tiers"]))
    tier = np.repeat(range(len(sizes)), sizes)
    whole = Sample(X, np.less.outer(tier, tier).astype(np.int64), categorical=categorical)
    return replace(whole.subsample(rng, min(n, len(X))), tiered=True).shuffled(rng)


def as_codes(frame: pd.DataFrame) -> tuple[Floats, Bools]:
    """Return the values with each text column as codes, and which columns those are."""
    text = np.array([not pd.api.types.is_numeric_dtype(column) for _, column in frame.items()])
    codes = {name: pd.factorize(frame[name], sort=True)[0] for name in frame.columns[text]}
    return frame.assign(**codes).to_numpy(float), text
