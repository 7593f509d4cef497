"""The numerics under the noise models, against libraries and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from statsmodels.api import Probit
from statsmodels.miscmodels.ordinal_model import OrderedModel

from losam.base.arrays import private_stream
from losam.numerics import entropy
from losam.numerics.censoring import cumulative_masses
from losam.numerics.monotone import best_blend, most_gaussian, ramps
from losam.numerics.outliers import find_outliers
from losam.numerics.probit import ABOVE, BELOW, EXACT
from losam.numerics.regression import Regression
from losam.numerics.smooth_test import FREEDOM, rank_polynomials, smooth_statistics
from losam.structure.noise.additive import Additive
from losam.structure.noise.categorical import Categorical
from losam.structure.noise.ordered_probit import OrderedProbit
from losam.structure.noise.post_nonlinear import PostNonlinear
from losam.structure.noise.tobit import Tobit

N = 4000
X, NOISE = np.random.default_rng(0).normal(size=(2, N))
LINE = Regression(np.array([np.ones(N), X]), np.full(2, 1e-7))
DRAWS = np.random.default_rng(1).random(N)


def test_the_additive_scores_entropy_is_scipys():
    expected = stats.differential_entropy(X[:1000], window_length=16, method="ebrahimi")
    assert entropy.entropy(X[:1000]) == pytest.approx(expected)


@pytest.mark.parametrize("law", [stats.norm(), stats.uniform(), stats.t(2), stats.lognorm(1.5)])
def test_surprise_is_minus_the_log_density(law):
    x = law.rvs(N, random_state=0)
    assert entropy.neg_log_density(x).mean() == pytest.approx(-law.logpdf(x).mean(), abs=0.02)
    assert entropy.neg_log_density(x).sum() == pytest.approx(entropy.neg_log_likelihood(x))


def test_a_heap_of_ties_is_no_spike():
    heaped = np.where(np.arange(N) < N // 20, 0.5, X)
    spread = entropy.dequantise_heaps(heaped, np.random.default_rng(0))
    assert entropy.entropy(spread) == pytest.approx(entropy.entropy(X), abs=0.05)
    assert (
        entropy.entropy(entropy.dequantise(heaped, np.random.default_rng(0)))
        < entropy.entropy(spread) - 0.1
    )


def test_our_stream_is_not_a_users():
    theirs = [np.random.default_rng(0), *np.random.default_rng(0).spawn(3)]
    assert not {rng.random() for rng in theirs} & {
        private_stream(0, *k).random() for k in [(), (0,)]
    }


def test_weighted_leave_one_out_is_a_refit():
    basis, weights = np.array([np.ones(30), X[:30], X[:30] ** 2]), DRAWS[:30] + 0.1
    whole, y = Regression(basis, np.full(3, 0.5), weights), NOISE[:30]
    rest = Regression(basis[:, 1:], whole.ridge, weights[1:])
    left = (y - whole.coefficients(y) @ basis) * whole.inflation
    assert left[0] == pytest.approx(y[0] - rest.coefficients(y[1:]) @ basis[:, 0])


def test_yes_no_is_statsmodels_probit():
    y = 1.0 * (X + NOISE > 0.5)
    fit, theirs = (
        OrderedProbit(y, DRAWS).fit(LINE, slice(None)),
        Probit(y, LINE.basis.T).fit(disp=0),
    )
    np.testing.assert_allclose(fit.coefficients, theirs.params, atol=0.03)
    assert fit.nll == pytest.approx(3 - theirs.llf, abs=1.5)
    assert stats.kstest(fit.residual(), "norm").pvalue > 0.01


def test_ratings_are_statsmodels_ordered_probit():
    y = np.digitize(X + NOISE, [-1, 0, 0.4, 2]).astype(float)
    fit, theirs = (
        OrderedProbit(y, DRAWS).fit(LINE, slice(None)),
        OrderedModel(y, X).fit(method="bfgs", disp=0),
    )
    assert fit.coefficients[1] == pytest.approx(theirs.params[0], abs=0.02)
    assert fit.nll == pytest.approx(6 - theirs.llf, abs=2)


def test_categories_have_their_multinomial_likelihood():
    logits = np.array([X, -X, np.zeros(N)])
    y = np.argmax(logits + np.random.default_rng(2).gumbel(size=(3, N)), axis=0)
    exact = np.sum(np.log(np.exp(logits).sum(axis=0)) - logits[y, np.arange(N)])
    assert Categorical(1.0 * y, DRAWS).fit(LINE, slice(None)).nll == pytest.approx(exact, abs=8)


@pytest.mark.parametrize(("low", "high"), [(-0.5, 99), (-99, 0), (-1, 1)])
def test_limits_have_their_censored_likelihood(low, high):
    y = (X + NOISE).clip(low, high)
    side = np.select([y == low, y == high], [BELOW, ABOVE], EXACT)
    laws = [stats.norm.logcdf(y - X), stats.norm.logsf(y - X)]
    exact = -np.select([y == low, y == high], laws, stats.norm.logpdf(y - X)).mean()
    assert Tobit(Additive(y), side, DRAWS).fit(LINE, slice(None)).nll / N == pytest.approx(
        exact, abs=0.01
    )


def test_a_distortion_is_undone():
    hidden = X + 0.5 * NOISE
    y = hidden + 0.3 * hidden**3
    exact = np.mean(np.log(1 + 0.9 * hidden**2) - stats.norm.logpdf(hidden, X, 0.5))
    fit = PostNonlinear(Additive(y, most_gaussian(y)[0])).fit(LINE, slice(None))
    assert fit.nll / N == pytest.approx(exact, abs=0.01)
    assert Additive(y).fit(LINE, slice(None)).nll / N > exact + 0.1


@pytest.mark.parametrize("side", [BELOW, ABOVE])
def test_turnbull_is_scipys_kaplan_meier(side):
    x, censored = np.sort(X[:200]), (DRAWS[:200] < 0.3) & (np.arange(200) % 199 > 0)
    found = cumulative_masses(np.where(censored, side, EXACT))
    law = stats.ecdf(stats.CensoredData.right_censored(side * x, censored))
    expected = law.cdf.evaluate(x) if side == ABOVE else law.sf.evaluate(-x - 1e-9)
    np.testing.assert_allclose(found, expected, atol=2e-3)


def test_the_best_blend_is_scipys_minimum():
    splines, slopes = ramps(np.exp(X[:200]), np.array([0.2, 1, 3]))
    scatter = np.cov(splines)

    def cost(a):
        return a @ scatter @ a / 2 - np.log(a @ slopes).mean()

    least = optimize.minimize(cost, np.ones(3), bounds=[(1e-6, None)] * 3).fun
    assert cost(best_blend(scatter, slopes)) == pytest.approx(least, abs=0.005)
    np.testing.assert_allclose(splines.sum(axis=0), np.exp(X[:200]))


@given(st.integers(0, 10**6), st.sampled_from([100, -100, 1e9]))
def test_a_misplaced_decimal_point_is_a_gross_error(seed, factor):
    x = np.random.default_rng(seed).uniform(5, 15, 300)
    x[:2] *= factor
    assert np.flatnonzero(find_outliers(x)).tolist() == [0, 1]


@pytest.mark.parametrize("law", [stats.lognorm(2), stats.t(2), stats.poisson(0.05), stats.norm()])
def test_a_long_tail_is_none(law):
    flagged = [find_outliers(1.0 * law.rvs(1000, random_state=seed)).any() for seed in range(100)]
    assert sum(flagged) <= 4


def test_the_smooth_test_holds_its_level_and_sees_a_change_of_skew():
    first, second = map(rank_polynomials, np.random.default_rng(0).random((2, 300, 200)))
    null = smooth_statistics(first, second).diagonal()
    assert stats.kstest(null, stats.chi2(FREEDOM).cdf).pvalue > 0.01
    pair = rank_polynomials(np.array([X, np.sign(X) * (NOISE**2 - 1)]))
    assert stats.chi2.sf(smooth_statistics(pair, pair)[0, 1], FREEDOM) < 1e-10
