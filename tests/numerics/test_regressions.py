"""The regressions against scikit-learn, scipy, the original implementations and brute force."""

import numpy as np
import pytest
from samples import EXPECTED, SHAPES, reference
from scipy.interpolate import BSpline
from scipy.spatial.distance import cdist, pdist
from sklearn.ensemble import RandomForestRegressor
from sklearn.kernel_ridge import KernelRidge
from sklearn.model_selection import cross_val_predict

from losam.base.arrays import rows
from losam.methods.baselines.resit import FOREST as RESIT_FOREST
from losam.numerics import gram, ridge, smoothers, splines, stein
from losam.numerics.forest import Forest
from losam.numerics.products import add_lower_products
from losam.numerics.pursuit import Pursuit, as_inputs
from losam.numerics.regression import inverse_cholesky
from losam.numerics.threads import each, threads


def problem(shape, q, n=400):
    rng = np.random.default_rng(q)
    Z = np.array([SHAPES[shape](rng, n) for _ in range(q)])
    return Z, np.sin(2 * Z).sum(axis=0) + 0.5 * rng.normal(size=n)


@pytest.mark.parametrize(
    ("forest", "shape", "q"),
    [
        (Forest(), "gaussian", 1),
        (Forest(), "cauchy", 2),
        (Forest(), "ties", 3),
        (Forest(), "uniform", 5),
        (RESIT_FOREST, "gaussian", 4),
    ],
)
def test_forest_is_as_close_to_scikit_learns_as_its_seeds_are_to_each_other(forest, shape, q):
    Z, y = problem(shape, q)
    model = RandomForestRegressor(
        max_depth=forest.max_depth,
        min_samples_split=forest.min_samples_split,
        min_samples_leaf=forest.min_samples_leaf,
        max_features="sqrt" if forest.sqrt_features else None,
    )
    theirs = [y - model.set_params(random_state=s).fit(Z.T, y).predict(Z.T) for s in range(6)]
    ours = [forest.residual(Z, y, seed) for seed in range(6)]
    assert 0.85 < cdist(ours, theirs).mean() / pdist(theirs).mean() < 1.15


def test_forest_gives_the_same_bits_on_any_number_of_threads():
    Z, y = problem("gaussian", 2)
    with threads(3):
        parallel = Forest().residual(Z, y, 0)
    assert np.array_equal(parallel, Forest().residual(Z, y, 0))


def test_nested_parallel_maps_finish_and_keep_their_order():
    with threads(2):
        found = each(lambda i: each(lambda j: (i, j), range(5)), range(5))
    assert found == [[(i, j) for j in range(5)] for i in range(5)]


@pytest.mark.parametrize("shape", ["gaussian", "cauchy", "ties"])
def test_gram_matrix_and_its_factor(shape):
    Z = problem(shape, 2, 150)[0]
    K = np.exp(-0.7 * cdist(Z.T, Z.T, "sqeuclidean"))
    np.testing.assert_allclose(gram.gaussian(Z, Z, 0.7), K, rtol=1e-12, atol=1e-100)
    L = gram.factor(Z, 0.7)
    np.testing.assert_allclose(L.T @ L, K, atol=1e-10)


@pytest.mark.parametrize("q", [1, 6])  # by a low-rank factor, and by the whole matrix
def test_out_of_fold_ridge_equals_scikit_learn(q):
    Z, y = problem("gaussian", q, 201)
    model = KernelRidge(kernel="rbf", gamma=0.01, alpha=0.01)
    expected = y - cross_val_predict(model, Z.T, y, cv=2)
    np.testing.assert_allclose(ridge.out_of_fold_residual(Z, y, 0.01, 0.01), expected, atol=1e-7)


@pytest.mark.parametrize("q", [1, 2, 5])
def test_polynomial_ridge_equals_scikit_learn(q):
    Z, y = problem("uniform", q)
    expected = y - KernelRidge(kernel="poly", degree=8, alpha=0.1).fit(Z.T, y).predict(Z.T)
    np.testing.assert_allclose(ridge.polynomial_residuals(Z, y, 8, 0.1), expected, atol=1e-8)


def test_spline_basis_equals_scipy():
    x = np.linspace(0, 1, 57)
    expected = BSpline.design_matrix(x, np.arange(-3, 11) / 7, 3).toarray()
    np.testing.assert_allclose(splines.basis(x[:, None], 10), expected, atol=1e-12)


@pytest.mark.parametrize("case", EXPECTED)
def test_additive_model_equals_the_original(case):
    X, expected = reference(case), EXPECTED[case]["gam_x0_on_rest"]
    models, rest = splines.AdditiveModels(X), list(range(1, X.shape[1]))
    np.testing.assert_allclose(models.p_values(0, rest), expected["p_values"], atol=1e-5)
    assert models.fit(0, rest).edf == pytest.approx(expected["edf"], abs=1e-4)


@pytest.mark.parametrize("case", EXPECTED)
def test_stein_estimates_equal_the_original(case):
    Z, expected = rows(reference(case)), EXPECTED[case]["stein_first_row"]
    score, hessian = stein.score_and_hessian(Z, stein.median_distance(Z))
    np.testing.assert_allclose(stein.score(Z, stein.median_distance(Z)), score, atol=1e-8)
    np.testing.assert_allclose(score[0], expected["score"], atol=1e-6)
    np.testing.assert_allclose(hessian[0], expected["hessian_diagonal"], atol=1e-5)


def test_leave_one_out_residuals_equal_refitting_without_each_row():
    Z, y = problem("gaussian", 2, 60)
    basis = smoothers.design(Z, np.array([smoothers.rank_transform(z) for z in Z]), 8)
    expected = [
        y[a] - smoothers.coefficients(np.delete(basis, a, 1), 2, np.delete(y, a)) @ basis[:, a]
        for a in range(60)
    ]
    np.testing.assert_allclose(
        smoothers.leave_one_out(basis, 2, y[None])[0][0], expected, atol=1e-7
    )


def test_pursuit_follows_an_oblique_step_down_to_the_noise():
    rng = np.random.default_rng(0)
    Z = rng.normal(size=(3, 1500))
    y = np.tanh(4 * Z.sum(axis=0)) + 0.05 * rng.normal(size=1500)
    inputs = as_inputs(Z)
    fit = Pursuit.empty(3).grown(inputs, y, 4, rng).trained(inputs, y, 30)
    assert 0.045 < fit.leave_one_out(inputs, y)[0].std() < 0.06


@pytest.mark.parametrize("shape", [(1, 5), (2, 1), (7, 33), (9, 1024), (41, 1000)])
def test_the_lower_products_are_numpys(shape):
    rows = np.random.default_rng(0).normal(size=shape).astype(np.float32)
    total = np.ones((len(rows), len(rows)))
    add_lower_products(rows, total)
    assert total == pytest.approx(1 + np.tril(rows.astype(float) @ rows.T), abs=1e-3)


def test_a_failed_cholesky_factorisation_is_mended_or_raised():
    singular = np.ones((2, 2))
    inverse = inverse_cholesky(singular)
    np.testing.assert_allclose(np.linalg.inv(inverse) @ np.linalg.inv(inverse).T, singular, 1e-6)
    with pytest.raises(np.linalg.LinAlgError):
        inverse_cholesky(np.array([[1.0, 2.0], [2.0, 1.0]]))
