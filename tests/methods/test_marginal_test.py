"""LoSAM with the marginal test of the authors' scripts."""

from itertools import combinations

import numpy as np
import pytest
from samples import chain, respects
from scipy import stats

import losam
from losam.methods.losam.evidence import Evidence
from losam.methods.losam.parts import resolve_parts


def hsic_p_value(x, y):
    """The gamma approximation of Gretton et al. (2008), from whole Gram matrices."""
    n = len(x)
    K, L = (np.exp(-(np.subtract.outer(v, v) ** 2)) for v in (x, y))
    H = np.eye(n) - 1 / n
    product = (H @ K @ H) * (H @ L @ H)
    off = ~np.eye(n, dtype=bool)
    mean = (1 - K[off].mean()) * (1 - L[off].mean()) / n
    factor = 2 * (n - 4) * (n - 5) / (n * (n - 1) * (n - 2) * (n - 3))
    variance = factor * np.sum(product[off] ** 2) / n**2
    return stats.gamma.sf(product.sum() / n**2, mean**2 / variance, scale=variance / mean)


def dependent_pairs(X, test):
    dependents = Evidence(X, resolve_parts(0), 0.01, test).dependents
    return {(i, j) for i, found in enumerate(dependents) for j in found if i < j}


@pytest.mark.parametrize("scale", [1, 30, 1000])
def test_it_is_hsic_on_the_columns_as_given(scale):
    X = chain(150) * scale
    pairs = combinations(range(4), 2)
    expected = {(i, j) for i, j in pairs if hsic_p_value(X[:, i], X[:, j]) <= 0.01}
    assert dependent_pairs(X, "hsic") == expected


def test_large_units_hide_dependence_from_it_but_not_from_kci():
    X = chain(150)
    assert dependent_pairs(1000 * X, "hsic") < dependent_pairs(X, "hsic")
    assert dependent_pairs(1000 * X, "kci") == dependent_pairs(X, "kci")


@pytest.mark.parametrize("refine", [False, True])
def test_the_estimator_takes_it(refine):
    truth = np.zeros((4, 4), int)
    truth[[2, 0], [0, 1]] = 1
    model = losam.LoSAM(marginal_test="hsic", refine=refine).fit(chain())
    assert respects(model.causal_order_, truth)
    with pytest.raises(ValueError, match="marginal_test"):
        model.set_params(marginal_test="hisc").fit(chain())
