"""Cells that are missing at random may cost edges, but favour no direction."""

import numpy as np
import pandas as pd
import pytest
from troubles import CASES

import losam
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.metrics.accuracy import retrieval
from losam.structure.local_score.likelihood import LikelihoodScore

TRUE = {("feed", "size"), ("size", "mass"), ("light", "mass"), ("mass", "price")}


@pytest.mark.parametrize("gappy", [0, 1])
def test_a_gaussian_pair_gains_alike_both_ways_whichever_column_has_the_gaps(gappy):
    differences = []
    for seed in range(8):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(1000, 2)).cumsum(axis=1)
        X[rng.random(1000) < 0.4, gappy] = np.nan
        score = LikelihoodScore(X, 0)
        gains = [
            score.initial_fits([j], ())[0].score - score.initial_fits([j], (1 - j,))[0].score
            for j in (0, 1)
        ]
        assert np.mean(gains) == pytest.approx(1000 * np.log(2) / 2, rel=0.3)
        differences.append(gains[0] - gains[1])
    assert abs(np.mean(differences)) < 5


@pytest.mark.parametrize("seed", range(6))
def test_blanking_a_column_reverses_no_edge(seed):
    rng = np.random.default_rng(seed)
    X = rng.uniform(-1, 1, (800, 3)).cumsum(axis=1)
    X[rng.random(800) < 0.4, seed % 3] = np.nan
    assert all(cause < effect for cause, effect in losam.discover(X).graph.edges)


def test_uneven_gaps_are_simulated_and_cost_little():
    scores = []
    for seed in range(4):
        sample = simulate_measured(np.random.default_rng(seed), "gaps", d=5)
        assert sorted(np.isnan(sample.X).mean(axis=0).round(1)) == [0, 0, 0, 0.4, 0.4]
        found = np.zeros((5, 5), int)
        found[tuple(np.transpose(losam.discover(sample.X).graph.edges))] = 1
        scores.append(retrieval(sample.truth, found)[2])
    assert np.mean(scores) > 0.9


def test_the_case_of_uneven_gaps():
    assert set(losam.discover(CASES / "uneven-gaps.csv").graph.edges) == TRUE


def test_rows_with_gaps_add_nothing_to_a_margin():
    cause, noise = np.random.default_rng(0).uniform(-1, 1, (2, 1200))
    table = pd.DataFrame({"cause": cause, "effect": cause + noise})
    whole = losam.discover(table[:200]).edges["margin"].item()
    table.loc[200:, "effect"] = np.nan
    assert losam.discover(table).edges["margin"].item() < 2 * whole
