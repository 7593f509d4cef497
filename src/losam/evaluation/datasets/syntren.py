"""Ten gene networks from SynTReN (Van den Bulcke et al., 2006; Lachapelle et al., ICLR 2020)."""

import io
import zipfile
from pathlib import Path

import numpy as np

from losam.evaluation.datasets.sample import Sample

NETWORKS, FITTED_ON = 10, 5  # the probability of a link is fitted on the first five


def syntren_sample(rng: np.random.Generator, number: int, path: Path, n: int) -> Sample:
    """Network `number` + 1: n of its 500 rows, of 20 genes."""
    if number >= NETWORKS:
        raise ValueError(f"there are {NETWORKS} SynTReN networks, one for each seed from 0")
    with zipfile.ZipFile(path) as files:
        X, truth = (
            np.load(io.BytesIO(files.read(f"syntren/{part}{number + 1}.npy")))
            for part in ("data", "DAG")
        )
    return Sample(X, truth.astype(np.int64)).subsample(rng, n).shuffled(rng)
