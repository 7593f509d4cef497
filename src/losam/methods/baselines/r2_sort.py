"""R²-Sort: by increasing share of variance that all other variables explain linearly.

Model: none; it assumes that R² grows along the order (Reisach et al., NeurIPS 2023).
"""

import numpy as np

from losam.base.arrays import Floats, standardise
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    Z = standardise(X)
    inflation = np.linalg.inv(Z.T @ Z).diagonal()  # proportional to 1 / (1 - R²)
    return Ordering(np.argsort(inflation, kind="stable").tolist())
