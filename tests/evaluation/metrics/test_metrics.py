"""Metrics against worked cases and scikit-learn."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import precision_recall_fscore_support

from losam.evaluation.metrics import accuracy
from losam.evaluation.metrics.accuracy import a_top, all_metrics, retrieval, sid

CHAIN = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])


def test_a_worked_case_with_one_edge_reversed():
    found = np.array([[0, 1, 0], [0, 0, 0], [0, 1, 0]])
    metrics = all_metrics(CHAIN, [0, 2, 1], found, roots=[0, 2])
    assert [metrics[name] for name in ("a_top", "precision", "recall", "f1")] == [0.5] * 4
    assert metrics["shd"] == 2
    assert (metrics["root_precision"], metrics["root_recall"]) == (0.5, 1)


def test_the_empty_graph_scores_zero_and_misses_every_edge():
    metrics = all_metrics(CHAIN, [0, 1, 2], 0 * CHAIN, roots=None)
    assert [metrics[name] for name in ("precision", "recall", "f1", "shd")] == [0, 0, 0, 2]
    assert "root_f1" not in metrics


def test_sid_knows_the_direction_and_is_undefined_on_a_cycle():
    fork = np.array([[0, 1, 1], [0, 0, 0], [0, 0, 0]])
    complete = np.triu(np.ones((3, 3), int), 1)
    assert sid(fork, complete) == 0  # extra edges in a right order cost nothing
    assert sid(CHAIN, CHAIN.T) == 6
    assert sid(fork, 0 * fork) == 4  # while the collider, its transpose, would give 2
    assert np.isnan(sid(np.roll(np.eye(3, dtype=int), 1, axis=1), CHAIN))


@given(st.integers(0, 10**6))
def test_random_graphs(seed):
    rng = np.random.default_rng(seed)
    truth, found = np.triu(rng.random((2, 6, 6)) < 0.4, 1).astype(int)
    truth[0, 5] = 1
    expected = precision_recall_fscore_support(
        truth.ravel(), found.ravel(), average="binary", zero_division=0
    )
    assert retrieval(truth, found) == pytest.approx(expected[:3])
    order = rng.permutation(6).tolist()
    assert (
        a_top(truth, order) == truth[np.ix_(order, order)][np.triu_indices(6)].sum() / truth.sum()
    )


@given(st.integers(0, 10**6))
def test_an_undirected_edge_scores_what_a_coin_toss_would(seed):
    rng = np.random.default_rng(seed)
    truth, found = np.triu(rng.random((2, 6, 6)) < 0.4, 1).astype(int)
    found[4:] = found[:, 4:] = 0
    tosses = []
    for ends in [(4, 5), (5, 4)]:
        tosses.append(found.copy())
        tosses[-1][ends] = 1
    for mark in (1, 2):
        either = found + mark * (sum(tosses) == 1)
        scores = accuracy.all_metrics(truth, range(6), either, None)
        for name in ("f1", "precision", "recall", "shd", "shd_once"):
            mean = np.mean(
                [accuracy.all_metrics(truth, range(6), one, None)[name] for one in tosses]
            )
            assert scores[name] == pytest.approx(mean)


def test_a_graph_alone_is_scored_over_the_orders_that_fit_it():
    truth, found = np.zeros((2, 4, 4), int)
    truth[0, 1] = truth[2, 3] = found[0, 1] = found[2, 3] = found[3, 2] = 1
    assert accuracy.all_metrics(truth, None, found, None)["a_top"] == pytest.approx(0.75, abs=0.08)
    assert (accuracy.shd(truth, truth.T), accuracy.shd_once(truth, truth.T)) == (4, 2)
