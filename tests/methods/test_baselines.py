"""Baselines and pruning against the original implementations."""

import numpy as np
import pytest
from CausalDisco.analytics import r2coeff
from samples import EXPECTED, chain, edges, reference

import losam
from losam.methods.registry import METHODS, load


@pytest.mark.parametrize("case", EXPECTED)
@pytest.mark.parametrize("method", ["score", "nogam", "caps", "cam", "nhts"])
def test_order_equals_the_original(case, method):
    assert losam.causal_order(reference(case), method) == EXPECTED[case]["orders"][method]


@pytest.mark.parametrize("case", EXPECTED)
def test_nhts_roots_equal_the_original(case):
    assert load("nhts")(reference(case), 0).roots == EXPECTED[case]["nhts_roots"]


@pytest.mark.parametrize("case", list(EXPECTED)[:2])
def test_nhts_on_the_libraries_equals_the_original(case):
    found = load("nhts")(reference(case), 0, backend="libraries")
    assert found.order == EXPECTED[case]["orders"]["nhts"]
    assert found.roots == EXPECTED[case]["nhts_roots"]


@pytest.mark.parametrize("case", ["case0.csv", "case1.csv"])
@pytest.mark.parametrize("method", ["score", "nogam", "cam"])
def test_order_on_the_libraries_equals_the_original(case, method):
    order = load(method)(reference(case), 0, backend="libraries").order
    assert order == EXPECTED[case]["orders"][method]


@pytest.mark.parametrize("case", EXPECTED)
@pytest.mark.parametrize("rule", ["cam", "cam-pygam"])
def test_pruning_equals_the_original(case, rule):
    expected = EXPECTED[case]["pruning"]
    found = losam.prune(reference(case), expected["order"], rule=rule)
    assert edges(found) == sorted(map(tuple, expected["edges"]))


@pytest.mark.parametrize("case", EXPECTED)
def test_direct_lingam_equals_lingam(case):
    fit, X = load("direct-lingam"), reference(case)
    assert fit(X, 0).order == fit(X, 0, backend="lingam").order


@pytest.mark.parametrize("seed", range(3))
def test_resit_equals_lingam(seed):
    """The forests draw other random numbers, so the data must leave no near tie."""
    a, b, c = np.random.default_rng(seed).uniform(-1, 1, (3, 400))
    middle = 2 * a**2 + 0.4 * b
    X, fit = np.column_stack([middle, np.sin(3 * middle) + 0.4 * c, a]), load("resit")
    assert fit(X, seed).order == fit(X, seed, backend="lingam").order == [2, 0, 1]


def test_dagma_orders_a_linear_chain_with_equal_noises():
    x = np.random.default_rng(0).normal(size=(3, 300)).cumsum(axis=0)
    X = x[[1, 2, 0]].T.copy()
    X.flags.writeable = False
    assert losam.causal_order(X, "dagma") == [2, 0, 1]


def test_sorting_baselines():
    X = reference("case2.csv") * [3, 1, 7, 2, 6, 5, 4]
    assert losam.causal_order(X, "var-sort") == [1, 3, 0, 6, 5, 4, 2]
    assert losam.causal_order(X, "r2-sort") == np.argsort(r2coeff(X.T)).tolist()
    assert len({tuple(losam.causal_order(X, "rand-sort", seed)) for seed in range(5)}) == 5


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"dagma", "diffan", "flop"}))
def test_every_method_is_seeded_and_leaves_its_input_alone(method):
    X = chain(120)[:, :3].copy()
    X.flags.writeable = False
    order = losam.causal_order(X, method, 3)
    assert sorted(order) == [0, 1, 2]
    assert all(type(k) is int for k in order)
    assert losam.causal_order(X, method, 3, n_jobs=2) == order


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"dagma", "diffan"}))
@pytest.mark.parametrize("kind", ["one column", "fewest rows", "binary", "outlier", "wide"])
def test_every_method_survives_awkward_tables(method, kind):
    X = chain(60)
    X = {
        "one column": X[:, :1],
        "fewest rows": X[:20],
        "binary": (np.median(X, axis=0) < X).astype(int),
        "outlier": np.vstack([X, [1e6, 0, 0, 0]]),
        "wide": np.random.default_rng(0).normal(size=(20, 14)),
    }[kind]
    order = losam.causal_order(X, method)
    assert sorted(order) == list(range(X.shape[1]))
    assert not np.tril(losam.prune(X, order)[np.ix_(order, order)]).any()
