"""The printed algorithm, given exact answers to its tests, finds the roots and a valid order."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import respects

from losam.evaluation.theorems.counting import count
from losam.evaluation.theorems.oracle import Oracle
from losam.methods.baselines import nhts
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


def test_the_first_walk_through():
    """The paper gives this graph as a picture. These edges are what its text says of it."""
    i, j, k, n, m, h, p = range(7)
    adjacency, oracle = model([(i, n), (j, n), (n, h), (k, m), (m, p)], linear=[p])
    assert without_v_patterns(oracle) == {i, j, k, m, p}
    assert roots_as_printed(oracle) == [i, j, k]
    residuals = [Residual(x, (i, j, k)) for x in (n, m, h, p)]
    assert [e.x for e in residuals if oracle.dependence(e)] == [h]
    assert [e.x for e in residuals if oracle.descends_linearly(e, residuals)] == [p]
    assert sort_as_printed(oracle, [i, j, k])[3] == n
    assert_solved(adjacency, oracle)


def test_nhts_sorts_the_appendixs_chain_only_if_it_is_nonlinear():
    """Numbered backwards, so that a tie between the last two is broken wrongly."""
    rng = np.random.default_rng(0)
    nonlinear = model([(2, 1), (1, 0), (2, 0)])[1]  # its last mechanism is x1 x2
    assert nhts.sort(nonlinear, [2], rng) == [2, 1, 0]
    adjacency, linear = model([(2, 1), (1, 0)], linear=[0, 1])
    assert linear.cost(0, [2]) == linear.cost(1, [2]) == 0
    assert nhts.sort(linear, [2], rng) == [2, 0, 1]
    assert_solved(adjacency, linear)


def test_99_roots_of_one_child_cost_nhts_99_covariates_and_losam_no_regression():
    oracle = model([(root, 99) for root in range(99)])[1]
    theirs, ours = (count(method, oracle, 0) for method in ("nhts", "losam-printed"))
    assert theirs.roots == ours.roots == list(range(99))
    assert max(theirs.root_finding) == 99
    assert ours.root_finding == []


def test_a_v_structure_need_not_be_a_v_pattern_nor_the_reverse():
    i, j, k, p, m = range(5)
    below_one_root = model([(i, j), (i, k), (j, p), (k, p), (p, m)])[1]
    assert without_v_patterns(below_one_root) == {i, j, k, p, m}
    j, k, p, m = range(4)
    below_two_roots = model([(j, p), (k, p), (p, m)])[1]
    assert without_v_patterns(below_two_roots) == {j, k}  # m goes too, though it has one parent


def test_the_second_walk_through():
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
