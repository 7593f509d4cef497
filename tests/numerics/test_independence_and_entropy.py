"""The compiled tests and estimators against the libraries that they replace."""

import numpy as np
import pytest
from causallearn.utils.KCI.KCI import KCI_CInd
from hypothesis import given
from hypothesis import strategies as st
from samples import SHAPES, pair
from scipy import stats

from losam.methods.losam.parts import resolve_parts
from losam.numerics import kci
from losam.numerics.conditional_kci import ConditionalKCI
from losam.numerics.contingency import BINS, bin_bits, bin_codes, dependence
from losam.numerics.entropy import dequantise, entropy
from losam.numerics.hsic import median_width_statistic, pairwise_p_values
from losam.numerics.mi import mutual_information

LIBRARIES = resolve_parts(7, independence_test="causal-learn", mutual_information="npeet")


def p_value(x, y):
    return kci.p_value(kci.embed(x), kci.embed(y))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [30, 199, 200, 1200])  # the kernel's width changes at 200 and 1200
@pytest.mark.parametrize("coupling", [0, 0.1])
def test_kci_equals_causal_learn(shape, n, coupling):
    x, y = pair(shape, n, coupling)
    assert p_value(x, y) == pytest.approx(LIBRARIES.p_value(x, y), abs=1e-6)


@given(st.integers(0, 10**6), st.sampled_from(list(SHAPES)), st.floats(1e-6, 1e6))
def test_kci_is_symmetric_and_ignores_units(seed, shape, scale):
    x, y = pair(shape, 80, 0.2, seed)
    assert p_value(y, -scale * (x + 3)) == pytest.approx(p_value(x, y), abs=1e-6)


def test_a_constant_is_independent_of_everything():
    assert p_value(np.ones(50), np.arange(50.0)) == 1


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [20, 301, 2000])
@pytest.mark.parametrize("coupling", [0, 1])
def test_mutual_information_equals_npeet(shape, n, coupling):
    x, y = pair(shape, n, coupling)
    assert mutual_information(x, y, 7) == pytest.approx(
        LIBRARIES.mutual_information(x, y), abs=1e-9
    )


def test_mutual_information_of_a_gaussian_pair_has_its_closed_form():
    x, y = pair("gaussian", 20_000, 1)
    assert mutual_information(x, y, 0) == pytest.approx(0.5, abs=0.03)  # -log2(1 - 1/2) / 2


@pytest.mark.parametrize("shape", ["gaussian", "uniform", "cauchy"])
@pytest.mark.parametrize("n", [100, 300])
def test_conditional_kci_equals_causal_learn(shape, n):
    z, x = pair(shape, n, 1)
    y = np.tanh(z) + SHAPES[shape](np.random.default_rng(1), n)
    expected = KCI_CInd().compute_pvalue(x[:, None], y[:, None], z[:, None])[0]
    found = ConditionalKCI(np.array([x, y, z]), given=[2]).p_value(0, 1)
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("q", [1, 3])
def test_hsic_statistic_equals_lingam(q):
    from lingam.hsic import hsic_test_gamma

    others = np.random.default_rng(0).laplace(size=(q, 250))
    x = others[0] ** 2 + np.random.default_rng(1).random(250)
    expected = hsic_test_gamma(x, others.T)[0]
    assert median_width_statistic(x, others) == pytest.approx(expected, rel=1e-7)


def test_fixed_width_hsic_is_calibrated_and_has_power():
    columns = np.random.default_rng(0).normal(size=(30, 200))
    columns[1] += columns[0] ** 2
    p = pairwise_p_values(columns)
    assert p[0, 1] < 1e-4
    assert 0.02 < np.mean(p[2:, 2:][np.triu_indices(28, 1)] < 0.05) < 0.09


def test_grid_dependence_is_scipys_chi_square():
    a, b = map(bin_codes, pair("gaussian", 600, 0.3))
    statistic = stats.chi2_contingency(stats.contingency.crosstab(a, b).count).statistic
    freedom = (BINS - 1) ** 2
    assert dependence(bin_bits(a), bin_bits(b)[None])[0] == pytest.approx(
        (statistic - freedom) / np.sqrt(2 * freedom)
    )


@pytest.mark.parametrize("law", [stats.norm(), stats.uniform(), stats.laplace(), stats.expon()])
def test_entropy_has_its_closed_form(law):
    assert entropy(law.rvs(20_000, random_state=0)) == pytest.approx(law.entropy(), abs=0.03)


def test_dequantised_ties_have_the_entropy_of_the_unrounded_values():
    rng = np.random.default_rng(0)
    x = rng.normal(size=5000)
    assert entropy(x.round(1)) < entropy(x) - 1
    assert entropy(dequantise(x.round(1), rng)) == pytest.approx(entropy(x), abs=0.02)
