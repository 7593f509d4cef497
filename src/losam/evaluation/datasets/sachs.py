"""The protein signalling data of Sachs et al. (Science, 2005), from the files that cdt ships."""

from functools import cache

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.evaluation.datasets.cdt import read_file
from losam.evaluation.datasets.sample import Sample

OBSERVATIONAL_ROWS = 853  # the first condition, in which nothing is intervened on
CONSENSUS = {  # the 17 edges that most other papers use, under cdt's names
    "PKC": ["PKA", "praf", "pmek", "pjnk", "P38"],
    "PKA": ["praf", "pmek", "p44/42", "pakts473", "pjnk", "P38"],
    "praf": ["pmek"],
    "pmek": ["p44/42"],
    "p44/42": ["pakts473"],
    "plcg": ["PIP2", "PIP3"],
    "PIP3": ["PIP2"],
}
# The file's nine blocks: their rows, and the protein that a reagent inhibits or activates in each.
BLOCKS = [
    *((853, ""), (902, ""), (911, "pakts473"), (723, "PKC"), (810, "PIP2")),
    *((799, "pmek"), (848, "PIP3"), (913, "PKC"), (707, "PKA")),
]


@cache
def load_sachs(version: str) -> tuple[Floats, Ints]:
    """`pooled`: all 7466 rows and cdt's cyclic 18 edges. Otherwise the usual 17 edges."""
    names, *records = read_file("cyto_full_data.csv")
    X = np.array(records, dtype=float)
    if version == "pooled":
        edges = read_file("cyto_full_target.csv")[1:]
    else:
        X = X[:OBSERVATIONAL_ROWS] if version == "observational" else X
        edges = [[cause, effect] for cause in CONSENSUS for effect in CONSENSUS[cause]]
    truth = np.zeros((len(names), len(names)), dtype=np.int64)
    for cause, effect in edges:
        truth[names.index(cause), names.index(effect)] = 1
    return X, truth


def sachs_subsample(rng: np.random.Generator, version: str = "pooled", n: int = 300) -> Sample:
    """The columns keep the file's order, as they did in the paper."""
    X, truth = load_sachs(version)
    if version != "interventions":
        return Sample(X, truth).subsample(rng, n)
    sizes, targets = zip(*BLOCKS, strict=True)
    shifts = (
        np.equal.outer(targets, read_file("cyto_full_data.csv")[0])
        * np.arange(len(BLOCKS))[:, None]
    )
    return Sample(X, truth, shifts=np.repeat(shifts, sizes, axis=0)).subsample(rng, n)
