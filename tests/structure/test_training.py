"""What training by projection pursuit promises, on any processor."""

import numpy as np
import pytest

from losam.structure import tuning
from losam.structure.local_score.additive import AdditiveScore
from losam.structure.local_score.likelihood import LikelihoodScore

N, NOISE = 600, 0.1
SCORES = pytest.mark.parametrize("local_score", [AdditiveScore, LikelihoodScore])
MECHANISMS = {
    "ridge": lambda a, b: np.tanh(3 * (a - b)),
    "product": lambda a, b: a * b + np.tanh(2 * a),
}


def training(local_score, mechanism, seed):
    """The family of y on its two causes after each round, and the score of its true noise."""
    rng = np.random.default_rng(seed)
    causes = rng.uniform(-1.5, 1.5, (2, N))
    noise = NOISE * rng.normal(size=N)
    y = MECHANISMS[mechanism](*causes) + noise
    fits = local_score(np.column_stack([*causes, y]), seed)
    rounds = fits.initial_fits([2], (0, 1))
    while len(rounds) == 1 or rounds[-1].gain_bound > 0:
        rounds.append(fits.continue_training(rounds[-1]))
    gaussian_entropy = np.log(2 * np.pi * np.e * noise.var() / y.var()) / 2
    return rounds, N * gaussian_entropy


def nats_short(rounds, truth):
    """A row's share of what the last fit scores above the true mechanism, penalties included."""
    return (rounds[-1].score - truth) / N


@SCORES
@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("seed", range(3))
def test_the_score_never_rises_and_the_true_fit_is_reached(local_score, mechanism, seed):
    rounds, truth = training(local_score, mechanism, seed)
    assert np.all(np.diff([family.score for family in rounds]) <= 0)
    assert len(rounds) <= 1 + 2 * tuning.MAX_ROUNDS
    assert nats_short(rounds[:1], truth) > 0.6, "an additive fit cannot do it"
    assert -0.05 < nats_short(rounds, truth) < 0.3


@SCORES
def test_one_unit_does_not_reach_a_product(monkeypatch, local_score):
    monkeypatch.setattr(tuning, "UNITS_AT_ONCE", 1)
    monkeypatch.setattr(tuning, "MAX_UNITS", 1)
    assert nats_short(*training(local_score, "product", 0)) > 0.3
