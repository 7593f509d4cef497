"""Ties, as a table that was typed in has them."""

from dataclasses import replace

import numpy as np

from losam.evaluation.datasets.sample import Sample


def rounded(sample: Sample, digits: int) -> Sample:
    """Every value to this many significant digits."""
    X = sample.X
    unit = 10.0 ** (np.floor(np.log10(np.abs(np.where(X == 0, 1.0, X)))) - digits + 1)
    return replace(sample, X=np.round(X / unit) * unit)
