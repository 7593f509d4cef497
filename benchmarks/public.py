"""Other people's tables with known graphs, from a folder that docs/development.md describes."""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.tiers import as_codes
from losam.methods.refined import losam_refined
from losam.methods.result import Ordering
from losam.numerics.threads import threads
from losam.structure.local_score.metadata import Metadata

GRAPHS = ("asia", "child", "alarm", "ecoli70", "magic-niab", "sangiovese", "lucas", "petshop")


def data_folder() -> Path | None:
    """The one that `DATA` names. Without it, the benchmarks on these tables are left out."""
    if not os.environ.get("DATA"):
        print("no DATA=FOLDER, so the real tables are left out", file=sys.stderr)
        return None
    return Path(os.environ["DATA"])


def graph_sample(rng: np.random.Generator, folder: Path, name: str) -> Sample:
    """All its rows, with NaN for an empty cell and categories as codes."""
    frame = pd.read_csv(folder / f"graphs/{name}.csv", keep_default_na=False, na_values=[""])
    edges = pd.read_csv(folder / f"graphs/{name}-edges.csv", dtype=str)
    truth = np.zeros((frame.shape[1],) * 2, np.int64)
    truth[tuple(frame.columns.get_indexer(edges[end]) for end in ("cause", "effect"))] = 1
    X, categorical = as_codes(frame)
    return Sample(X, truth, categorical=categorical).shuffled(rng)


def fit_refined(sample: Sample, **settings: object) -> Ordering:
    """The default method, told which columns are categories."""
    metadata = Metadata.none(*sample.X.shape)
    if sample.categorical is not None:
        metadata.categorical[:] = sample.categorical
    with threads(1):
        return losam_refined.fit(sample.X, 0, metadata=metadata, **settings)


def frame_of(sample: Sample) -> pd.DataFrame:
    """Return the sample as `losam.discover` takes it, with its categories declared."""
    frame = pd.DataFrame(sample.X)
    declared = [] if sample.categorical is None else np.flatnonzero(sample.categorical).tolist()
    return frame.astype(dict.fromkeys(declared, "category"))
