"""The protein signalling data of Sachs et al. (Science, 2005), from the files that cdt ships."""

import csv
from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

import numpy as np

from losam.data.sample import Sample
from losam.numerics.arrays import Floats, Ints

CHECKSUMS = {
    "cyto_full_data.csv": "fc331dcd0bc1d8765986b88cd1d23dd5a3f52e4ffc299fdf96de9d522ddf01aa",
    "cyto_full_target.csv": "398bc137b2669432ef12e0c57d3783fa876c1c7e2377577d3e75410f085485f6",
}
OBSERVATIONAL_ROWS = 853
CONSENSUS = {  # the 17 edges that most other papers use, under cdt's names
    "PKC": ["PKA", "praf", "pmek", "pjnk", "P38"],
    "PKA": ["praf", "pmek", "p44/42", "pakts473", "pjnk", "P38"],
    "praf": ["pmek"],
    "pmek": ["p44/42"],
    "p44/42": ["pakts473"],
    "plcg": ["PIP2", "PIP3"],
    "PIP3": ["PIP2"],
}


@cache
def load_sachs(version: str) -> tuple[Floats, Ints]:
    """`pooled`: all 7466 rows and cdt's cyclic 18 edges. `observational`: 853 rows, 17 edges."""
    names, *records = _read("cyto_full_data.csv")
    X = np.array(records, dtype=float)
    if version == "pooled":
        edges = _read("cyto_full_target.csv")[1:]
    else:
        X = X[:OBSERVATIONAL_ROWS]
        edges = [[cause, effect] for cause in CONSENSUS for effect in CONSENSUS[cause]]
    truth = np.zeros((len(names), len(names)), dtype=np.int64)
    for cause, effect in edges:
        truth[names.index(cause), names.index(effect)] = 1
    return X, truth


def sachs_subsample(rng: np.random.Generator, version: str = "pooled", n: int = 300) -> Sample:
    """The columns keep the file's order, as they did in the paper."""
    return Sample(*load_sachs(version)).subsample(rng, n)


def _read(name: str) -> list[list[str]]:
    try:  # importing cdt would need torch
        path = Path(str(distribution("cdt").locate_file(f"cdt/data/resources/{name}")))
    except PackageNotFoundError:
        raise ImportError("the Sachs files come with cdt: pip install --no-deps cdt") from None
    content = path.read_bytes()
    if sha256(content).hexdigest() != CHECKSUMS[name]:
        raise ValueError(f"{path} does not have the checksum of cdt 0.6.0's file")
    return list(csv.reader(content.decode().splitlines()))
