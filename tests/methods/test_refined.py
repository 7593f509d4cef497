"""The refined method: its search, what it must not profit from, and prior knowledge."""

from itertools import permutations

import numpy as np
import pytest
from CausalDisco.analytics import r2_sortability
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import chain, edges, respects

import losam
from losam.base.graphs import ancestry
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.mechanism_classes import simulate_mechanism_class
from losam.evaluation.datasets.rounding import rounded
from losam.evaluation.metrics.accuracy import a_top
from losam.methods.pruning import likelihood
from losam.structure.search.order_search import Options, best_order


def refined(X, **settings):
    return losam.LoSAM(refine=True, **settings).fit(X)


def family(seed, **settings):
    return simulate_mechanism_class(np.random.default_rng(seed), **{"d": 6, "n": 500} | settings)


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_order_search_finds_the_optimum_of_brute_force(seed):
    rng, d = np.random.default_rng(seed), 5
    options = [[(0.0, ())] for _ in range(d)]
    for v in range(d):
        for size in (1, 1, 2, 2, 3):
            parents = rng.choice(np.delete(range(d), v), size, replace=False).tolist()
            options[v].append((-rng.random() * size, tuple(sorted(parents))))

    def cost(order):
        return sum(
            min(c for c, parents in options[v] if set(parents) <= set(order[:k]))
            for k, v in enumerate(order)
        )

    found = best_order(list(map(Options.of, options)), range(d), np.zeros((d, d), bool), 60, rng)
    assert cost(found) == pytest.approx(min(map(cost, permutations(range(d)))))


def test_finds_a_chain_and_nothing_else():
    model = refined(chain())
    assert edges(model.adjacency_matrix_) == [(0, 1), (2, 0)]
    assert model.roots_ == [2, 3]
    assert respects(model.causal_order_, model.adjacency_matrix_)


def test_finds_causes_that_only_act_together():
    a, b, noise = np.random.default_rng(0).uniform(-1, 1, (3, 600))
    model = refined(np.column_stack([a * b + 0.1 * noise, a, b]))
    assert edges(model.adjacency_matrix_) == [(1, 0), (2, 0)]


@pytest.mark.parametrize("seed", range(3))
def test_column_order_and_units_change_nothing(seed):
    X, rng = family(seed).X, np.random.default_rng(seed)
    new = rng.permutation(6)
    first = refined(X)
    second = refined((X * 10 ** rng.uniform(-6, 6, 6))[:, new])
    assert np.array_equal(first.adjacency_matrix_[np.ix_(new, new)], second.adjacency_matrix_)
    assert first.causal_order_ == new[second.causal_order_].tolist()


def test_it_is_accurate_where_r2_points_the_wrong_way():
    samples = (family(seed) for seed in range(200))
    misleading = [s for s in samples if r2_sortability(s.X, s.truth) < 0.3][:8]
    assert len(misleading) == 8
    assert np.mean([a_top(s.truth, refined(s.X).causal_order_) for s in misleading]) > 0.95


def test_two_significant_digits_cost_little():
    samples = [rounded(family(seed), 2) for seed in range(8)]
    assert np.mean([a_top(s.truth, refined(s.X).causal_order_) for s in samples]) > 0.95


def test_independent_columns_rarely_get_an_edge():
    rng = np.random.default_rng(0)
    laws = [rng.normal, rng.uniform, rng.laplace, rng.exponential] * 5
    assert sum(refined(law(size=(1000, 10))).adjacency_matrix_.any() for law in laws) <= 2


def test_edge_selection_keeps_to_any_order_it_is_given():
    assert edges(likelihood.edges(chain(), [3, 2, 0, 1], 0)) == [(0, 1), (2, 0)]
    backwards = likelihood.edges(chain(), [1, 0, 2, 3], 0)
    assert backwards.any()
    assert respects([1, 0, 2, 3], backwards)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_knowledge_is_honoured_even_when_it_is_wrong(seed):
    v = np.random.default_rng(seed).permutation(6).tolist()
    knowledge = losam.Knowledge(
        roots=[v[1]],
        outcomes=[v[4]],
        tiers=[v[:2], v[2:3], v[4:]],
        required=[(v[3], v[2])],
        forbidden=[(v[0], v[5])],
    )
    model = refined(family(seed, n=150, density=2).X, knowledge=knowledge)
    A = model.adjacency_matrix_[np.ix_(v, v)]
    assert not A[:, 1].any()
    assert not A[4].any()
    assert (A[3, 2], A[0, 5]) == (1, 0)
    assert not ancestry(A)[4:, :3].any()
    assert not ancestry(A)[2, :2].any()
    assert respects(model.causal_order_, model.adjacency_matrix_)


@pytest.mark.parametrize(
    ("knowledge", "message"),
    [
        ({"required": [(0, 1)], "forbidden": [(0, 1)]}, "0 -> 1 is required, but it is also forb"),
        ({"required": [(0, 1)], "roots": [1]}, "1 is a root"),
        ({"required": [(0, 1)], "outcomes": [0]}, "0 is an outcome"),
        ({"required": [(0, 1), (1, 2), (2, 0)]}, "contradiction: .* is required, but"),
        ({"required": [(0, 1)], "tiers": [[1], [0]]}, "1 is in tier 1 and 0 in tier 2"),
        ({"tiers": [[1], [1]]}, "1 is in tier 1 and 1 in tier 2"),
        ({"roots": [9]}, "unknown column in the prior knowledge 9"),
        ({"roots": "dose"}, "list of columns"),
    ],
)
def test_contradictions_are_refused_by_name(knowledge, message):
    with pytest.raises(ValueError, match=message):
        refined(chain(), knowledge=losam.Knowledge(**knowledge))


def test_plain_losam_refuses_knowledge():
    with pytest.raises(ValueError, match="losam cannot honour"):
        losam.LoSAM(knowledge=losam.Knowledge(roots=[0])).fit(chain())


def test_a_long_table_finds_what_its_sample_misses():
    a, b, c = np.random.default_rng(0).laplace(size=(3, 20_000))
    X = np.column_stack([a + b, a, 0.04 * a + c])
    one, two = (refined(X, n_jobs=k).adjacency_matrix_ for k in (1, 2))
    assert np.array_equal(one, two)
    assert edges(one | one.T) == [(0, 1), (1, 0), (1, 2), (2, 1)]
    assert one[1, 0]


def test_a_dense_linear_graph_is_exact():
    sample = simulate_measured(np.random.default_rng(0), "unscaled", d=10, density=3.5)
    assert np.array_equal(refined(sample.X).adjacency_matrix_, sample.truth)


def test_independent_columns_of_any_kind_rarely_get_an_edge():
    def columns(rng, n=500):
        drawn = [rng.lognormal(0, 1.5, n), rng.standard_t(2, n), rng.random(n) < 0.3]
        drawn += [rng.poisson(2, n), rng.normal(size=n).clip(0, 1.5), rng.integers(1, 6, n)]
        return np.column_stack([*drawn, rng.exponential(size=n) * (rng.random(n) < 0.3)])

    assert (
        sum(refined(columns(np.random.default_rng(s))).adjacency_matrix_.any() for s in range(10))
        <= 1
    )
