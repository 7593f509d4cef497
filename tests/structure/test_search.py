"""The search ends at a local optimum, and a fit does not depend on where it starts."""

import numpy as np
import pandas as pd
import pytest
from samples import ROOT

import losam
from losam.base.constraints import Constraints
from losam.evaluation.datasets.measured import simulate_measured
from losam.methods.refined.likelihood_search import _sample_size
from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.local_score.likelihood import LikelihoodScore
from losam.structure.local_score.metadata import Metadata
from losam.structure.search.hill_climbing import HillClimbSearch
from losam.structure.search.neighbourhood import edges_of, removals, reversals
from losam.structure.search.order_search import reversal_losses


@pytest.mark.parametrize("budget", [1, tuning.BUDGET])
def test_no_reversal_or_removal_improves_the_result_however_soon_it_stops(budget):
    X = simulate_measured(np.random.default_rng(0), "mix", d=12, n=300, density=2.5).X
    free = Constraints.none(12)
    search = HillClimbSearch(LikelihoodScore(X, 0), 0, free)
    order, dag = search.hill_climb(range(12), free, budget)
    assert not search.score([*removals(dag), *reversals(dag, free)], free)
    assert search.cache.best_dag(order) == dag
    assert reversal_losses(search.cache.options(), order, free.before, edges_of(dag)).min() > -0.01


def test_a_collider_of_categories_does_not_end_as_a_triangle():
    path = ROOT / "tests/cases/missed-collider.csv"
    edges = set(losam.discover(path, counts="count").graph.edges)
    assert edges == {("plan", "use"), ("region", "use"), ("use", "renew")}


@pytest.mark.parametrize("cuts", [[0], [-1, 0, 1], np.linspace(-2, 2, 7), None])
@pytest.mark.parametrize("is_category", [False, True])
def test_a_fit_from_a_neighbours_scores_as_one_from_nothing(cuts, is_category):
    a, b, c, noise = np.random.default_rng(0).normal(size=(4, 600))
    hidden = a + np.tanh(2 * b) + noise
    y = hidden.clip(0) if cuts is None else np.digitize(hidden, cuts)
    categorical = np.array([False, False, False, is_category and cuts is not None])
    score = LikelihoodScore(np.c_[a, b, c, y], 0, Metadata(categorical, np.zeros((600, 4), bool)))
    (cold,) = score.initial_fits([3], (0, 1))
    for parents in ((0,), (0, 1, 2)):
        (warm,) = score.initial_fits([3], (0, 1), score.initial_fits([3], parents)[0])
        assert warm.score == pytest.approx(cold.score, abs=1)


def test_a_wide_basis_has_the_hat_matrixs_leverage():
    indicators = pd.get_dummies(np.arange(400) % 25).to_numpy(float).T
    basis = np.vstack([np.ones(400), indicators, np.random.default_rng(0).normal(size=(5, 400))])
    expected = np.diag(np.linalg.pinv(basis) @ basis)
    np.testing.assert_allclose(Regression(basis, np.full(31, 1e-7)).leverage, expected, atol=1e-4)


def test_a_first_search_takes_fewer_rows_where_categories_make_each_fit_wide():
    X = np.random.default_rng(0).integers(8, size=(3000, 4)).astype(float)
    sizes = [_sample_size(X, Metadata(np.arange(4) < k, X < 0)) for k in (0, 4)]
    assert sizes == [tuning.SAMPLE_ROWS, tuning.MIN_SAMPLE]
