"""The printed algorithm, given exact answers to its tests, finds the roots and a valid order."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Oracle
from samples import respects

from losam.methods.losam.evidence import Residual
from losam.methods.losam.roots import roots_as_printed, roots_as_run, without_v_patterns
from losam.methods.losam.sorting import sort_as_printed, sort_as_run

WALK_THROUGH = [(0, 2), (1, 2), (0, 3), (3, 4)]  # the paper's second example, numbered from 0


def model(edges, linear=()):
    d = 1 + max(map(max, edges))
    adjacency = np.zeros((d, d), dtype=int)
    adjacency[tuple(zip(*edges, strict=True))] = 1
    return adjacency, Oracle(adjacency, np.isin(range(d), linear), np.random.default_rng(0))


def assert_solved(adjacency, oracle):
    roots = roots_as_printed(oracle)
    assert roots == np.flatnonzero(~adjacency.any(axis=0)).tolist()
    assert respects(sort_as_printed(oracle, roots), adjacency)


def test_walk_through_step_by_step():
    adjacency, oracle = model(WALK_THROUGH)
    assert without_v_patterns(oracle) == {0, 1, 3, 4}
    assert [(i, j) for i in (0, 3, 4) for j in (0, 3, 4) if i != j and oracle.explains(i, j)] == [
        (0, 3),
        (3, 4),
    ]
    assert_solved(adjacency, oracle)


@pytest.mark.parametrize(
    ("edges", "linear"),
    [
        pytest.param([(2, 1), (1, 0)], [], id="single-root descendants"),
        pytest.param([(3, 1), (2, 1), (1, 0)], [1], id="multi-root descendants"),
        pytest.param([(3, 2), (3, 1), (2, 0), (1, 0)], [], id="v-structure but no v-pattern"),
        pytest.param([(2, 1), (1, 0)], [0, 1], id="linear descendant"),
        pytest.param([(2, 1), (1, 0), (2, 0)], [1], id="nonlinear descendant"),
        pytest.param([(3, 2), (3, 1), (2, 1), (1, 0)], [], id="non-root in W"),
        pytest.param([(3, 0), (3, 1), (3, 2)], [1], id="several valid leaf candidates"),
    ],
)
def test_each_substructure(edges, linear):
    assert_solved(*model(edges, linear))


def test_only_the_linear_test_exposes_a_linear_descendant():
    oracle = model([(2, 1), (1, 0)], linear=[0])[1]
    child, grandchild = Residual(1, (2,)), Residual(0, (2,))
    assert oracle.dependence(child) == oracle.dependence(grandchild) == 0
    assert oracle.descends_linearly(grandchild, [child])
    assert not oracle.descends_linearly(child, [grandchild])


def test_only_t_star_exposes_a_nonlinear_descendant():
    oracle = model([(2, 1), (1, 0)])[1]
    child, grandchild = Residual(1, (2,)), Residual(0, (2,))
    assert oracle.dependence(grandchild) > oracle.dependence(child)
    assert not oracle.descends_linearly(grandchild, [child])


@settings(max_examples=300)
@given(st.integers(0, 10**6), st.integers(1, 9), st.floats(0, 1), st.sampled_from([0, 0.5, 1]))
def test_random_graphs(seed, d, density, share):
    rng = np.random.default_rng(seed)
    shuffle = rng.permutation(d)
    adjacency = np.triu(rng.random((d, d)) < density, 1).astype(int)[np.ix_(shuffle, shuffle)]
    oracle = Oracle(adjacency, rng.random(d) < share, rng)
    assert_solved(adjacency, oracle)
    # With exact tests, the scripts' shortcuts lose nothing.
    roots = roots_as_run(oracle)
    assert roots == np.flatnonzero(~adjacency.any(axis=0)).tolist()
    assert respects(sort_as_run(oracle, roots, rng), adjacency)
