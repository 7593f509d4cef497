"""The parts of the search, each against enumeration or a textbook formula."""

from itertools import combinations, permutations

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.stats import chi2_contingency

from losam.base.constraints import Constraints
from losam.numerics import contingency
from losam.structure import tuning
from losam.structure.local_score.likelihood import LikelihoodScore
from losam.structure.local_score.training import TrainingState, translation
from losam.structure.search.cache import FamilyCache
from losam.structure.search.elimination import Elimination
from losam.structure.search.neighbourhood import adjacency_of, edges_of, removals, reversals
from losam.structure.search.order_search import Option, Options, best_order, undominated
from losam.structure.search.screening import Screen, strongest

D = 5


def subsets(items):
    return [subset for size in range(len(items) + 1) for subset in combinations(items, size)]


def random_options(rng):
    """Every parent set of every variable, at a random score."""
    return [
        [
            Option(rng.normal() - len(parents) / 3, parents)
            for parents in subsets([i for i in range(D) if i != j])
        ]
        for j in range(D)
    ]


def score_of(options, order):
    return sum(
        min(option.score for option in options[j] if set(option.parents) <= set(order[:k]))
        for k, j in enumerate(order)
    )


@pytest.mark.parametrize("seed", range(5))
def test_dropping_dominated_parent_sets_changes_no_orders_score(seed):
    options = random_options(np.random.default_rng(seed))
    kept = list(map(undominated, options))
    assert sum(map(len, kept)) < sum(map(len, options))
    assert all(score_of(kept, o) == score_of(options, o) for o in permutations(range(D)))


@pytest.mark.parametrize("constrained", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_the_order_search_finds_the_best_of_all_allowed_orders(seed, constrained):
    rng = np.random.default_rng(seed)
    options = list(map(undominated, random_options(rng)))
    before = np.zeros((D, D), bool)
    before[0, 3] = constrained
    order = best_order(list(map(Options.of, options)), range(D), before, 300, rng)
    allowed = [o for o in permutations(range(D)) if not constrained or o.index(0) < o.index(3)]
    assert tuple(order) in allowed
    assert score_of(options, order) == pytest.approx(min(score_of(options, o) for o in allowed))


@pytest.fixture(scope="module")
def chain():
    """The score of 0 → 1 → 2 beside an unrelated 3, and every family of it."""
    a, b, c, d = np.random.default_rng(0).uniform(-1, 1, (4, 400))
    middle = a**2 + 0.2 * b
    score = LikelihoodScore(np.column_stack([a, middle, middle + 0.2 * c, d]), 0)
    return score, {
        (j, parents): score.fully_trained(j, parents)
        for j in range(4)
        for parents in subsets([i for i in range(4) if i != j])
    }


def test_the_cache_gives_each_variables_best_family_among_its_predecessors(chain):
    score, families = chain
    cache = FamilyCache(score)
    cache.store(families.values())
    for order in permutations(range(4)):
        best = [
            min(families[j, parents].score for parents in subsets(sorted(order[:k])))
            for k, j in enumerate(order)
        ]
        assert cache.score(order) == pytest.approx(sum(best))
    assert [family.parents for family in cache.best_dag(range(4))] == [(), (0,), (1,), ()]
    assert cache.get(2, [1, 0]) is families[2, (0, 1)]
    lost = families[1, ()].score - families[1, (0,)].score
    assert cache.removal_loss(0, 1, [0, 1, 2, 3]) == pytest.approx(lost)


def test_the_neighbours_of_a_dag(chain):
    dag = [chain[1][key] for key in [(0, ()), (1, (0,)), (2, (1,)), (3, ())]]
    assert edges_of(dag).tolist() == np.argwhere(adjacency_of(dag)).tolist() == [[0, 1], [1, 2]]
    assert [proposal[:2] for proposal in removals(dag)] == [(1, set()), (2, set())]
    constraints = Constraints.none(4).with_ahead(0, 1)
    assert [proposal[:2] for proposal in reversals(dag, constraints)] == [(1, {0, 2})]


def test_the_screen_signals_a_missing_parent_until_it_is_fitted(chain):
    score, families = chain
    screen = Screen(score)
    without, fitted = (screen.signals(families[1, parents]) for parents in ((), (0,)))
    assert strongest(without[[0, 3]], tuning.SIGNAL, 2) == [0]
    assert strongest(fitted[[0, 3]], tuning.SIGNAL, 2) == []


@pytest.mark.parametrize("n", [63, 64, 65, 500])
def test_the_screens_statistic_is_pearsons(n):
    x, noise = np.random.default_rng(n).normal(size=(2, n))
    y = x**2 + noise
    counts = np.zeros((contingency.BINS, contingency.BINS))
    np.add.at(counts, (contingency.bin_codes(x), contingency.bin_codes(y)), 1)
    test = chi2_contingency(counts)
    (z,) = contingency.dependence(contingency.bin_bits(x), contingency.bin_bits(y)[None])
    assert z == pytest.approx((test.statistic - test.dof) / np.sqrt(2 * test.dof))


@pytest.mark.parametrize("seed", range(5))
def test_elimination_is_backward_selection_by_t_statistics(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(200, 6)) @ (np.eye(6) + np.triu(rng.uniform(0, 0.4, (6, 6)), 1))
    kept = list(range(5))
    while kept:
        squares = sm.OLS(X[:, 5], sm.add_constant(X[:, kept])).fit().tvalues[1:] ** 2
        if squares.min() > tuning.ELIMINATION_T2 * np.log(200):
            break
        del kept[squares.argmin()]
    *_, last = Elimination(np.corrcoef(X.T), 200).proposals(range(6), None, Constraints.none(6))
    assert last[:2] == (5, set(kept))


def test_training_stops_when_a_round_gains_nothing_or_the_rounds_run_out():
    trained = TrainingState(pursuit="any", score=100.0, rounds=1)
    assert trained.gain_bound(score=80.0, best=80.0, linear_score=150.0, n=100) == 20
    assert trained.gain_bound(score=100.0, best=100.0, linear_score=150.0, n=100) == 0
    assert trained.gain_bound(score=80.0, best=50.0, linear_score=150.0, n=100) == 0
    last = TrainingState(pursuit="any", score=100.0, rounds=tuning.MAX_ROUNDS - 1)
    assert last.gain_bound(score=80.0, best=80.0, linear_score=150.0, n=100) == 0
    assert trained.after("worse", 120.0) == TrainingState("any", 100.0, 2)


def test_a_warm_start_translates_the_old_inputs_into_the_new():
    new = np.random.default_rng(0).normal(size=(4, 50))
    mixing = np.random.default_rng(1).normal(size=(3, 4))
    np.testing.assert_allclose(translation(mixing @ new, new), mixing)
