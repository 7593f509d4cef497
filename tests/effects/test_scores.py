"""Each score against a slow computation by hand, and against DoubleML on the same fits."""

import numpy as np
import pandas as pd
import pytest
from doubleml import DoubleMLData, DoubleMLIRM, DoubleMLPLR
from questions import confounded, effect, treated
from scipy.special import expit
from sklearn.dummy import DummyClassifier, DummyRegressor
from sklearn.ensemble import RandomForestRegressor

from losam.effects.estimators import scores
from losam.effects.nuisance.fixed_effects import demeaned

N = 200
RNG = np.random.default_rng(0)
X, NOISE, DOSE_NOISE = RNG.normal(size=(3, N))
E = expit(X)
T = RNG.random(N) < E
Y = (1 + X) * T + X**2 + NOISE
AT = np.column_stack([~T, T])
M = np.column_stack([X**2, 0.8 + X**2 + 0.5 * X])  # a poor fit of the outcome
ONES = np.ones(N)
S = RNG.uniform(0.5, 1.5, N)
S /= S.mean()


def difference(means):
    influence = means.influence[:, 1] - means.influence[:, 0]
    return means.values[1] - means.values[0], np.sqrt(np.mean(influence**2) / len(influence))


def double_ml(model, t, y, learners, predictions, **settings):
    data = DoubleMLData(pd.DataFrame({"x": X, "t": t, "y": y}), "y", "t")
    given = {"t": {name: fit[:, None] for name, fit in predictions.items()}}
    fitted = model(data, *learners, **settings).fit(external_predictions=given)
    return fitted.coef.item(), fitted.se.item()


def test_augmented_means_by_hand():
    propensity = np.column_stack([1 - E, E])
    found = scores.augmented_means(
        Y, AT, M, scores.inverse_probability_weights(AT, 1 / propensity, S), S
    )
    for level in (0, 1):
        rows = [i for i in range(N) if T[i] == level]
        total = sum(S[i] / propensity[i, level] for i in rows)
        correction = sum(S[i] / propensity[i, level] * (Y[i] - M[i, level]) for i in rows) / total
        mean = sum(S[i] * M[i, level] for i in range(N)) / N + correction
        assert found.values[level] == pytest.approx(mean)
        for i in range(N):
            fit = M[i, level] + correction
            weight = N * S[i] / propensity[i, level] / total if i in rows else 0
            influence = S[i] * (fit - mean) + weight * (Y[i] - fit)
            assert found.influence[i, level] == pytest.approx(influence)


@pytest.mark.parametrize("among", ["ATE", "ATTE"])
def test_augmented_means_are_double_mls(among):
    odds = np.column_stack([1 / (1 - E), 1 / E])
    population = ONES
    if among == "ATTE":
        odds, population = odds * E[:, None], T / T.mean()
    weights = scores.inverse_probability_weights(AT, odds, ONES)
    ours = difference(scores.augmented_means(Y, AT, M, weights, population))
    # Ours moves each fit by a constant, so that the weighted residuals have a mean of 0.
    moved = M + np.mean(weights * (Y[:, None] - M), axis=0)
    predictions = {"ml_g0": moved[:, 0], "ml_g1": moved[:, 1], "ml_m": E}
    learners = DummyRegressor(), DummyClassifier()
    theirs = double_ml(DoubleMLIRM, 1.0 * T, Y, learners, predictions, score=among)
    assert ours[0] == pytest.approx(theirs[0])
    assert ours[1] == pytest.approx(theirs[1], rel=0.1)  # its weights are not scaled to average 1


def g_estimated(t, y, expected_t, expected_y, s):
    instruments = (t - expected_t)[:, None]
    slope = scores.g_coefficients(instruments, y - expected_y, s)
    changes = np.array([0, 1]) - t[:, None]
    residuals = y - expected_y - instruments @ slope
    moves = (s @ changes / N)[:, None]
    return scores.g_estimated_means(y, changes * slope, moves, instruments, residuals, s, s)


def test_g_estimation_by_hand():
    t = X + DOSE_NOISE
    y = 2 * t + X**2 + NOISE
    z, left = t - 0.9 * X, y - 2 * X - X**2
    found = g_estimated(t, y, 0.9 * X, 2 * X + X**2, S)
    information = sum(S[i] * z[i] ** 2 for i in range(N))
    slope = sum(S[i] * z[i] * left[i] for i in range(N)) / information
    assert found.values[1] == pytest.approx(np.average(y + (1 - t) * slope, weights=S))
    for i in range(N):  # each row's influence on the slope is what leaving it out would change
        others = np.arange(N) != i
        without = (S * z * left)[others].sum() / (S * z * z)[others].sum()
        assert np.diff(found.influence[i]).item() / N == pytest.approx(slope - without)


def test_g_estimation_of_a_line_is_double_mls_partialling_out():
    t = X + DOSE_NOISE
    y = 2 * t + X**2 + NOISE
    predictions = {"ml_m": 0.9 * X, "ml_l": 2 * X + X**2}
    ours = difference(g_estimated(t, y, *predictions.values(), ONES))
    theirs = double_ml(DoubleMLPLR, t, y, (DummyRegressor(), DummyRegressor()), predictions)
    assert ours[0] == pytest.approx(theirs[0])
    assert 1 < ours[1] / theirs[1] < 1.03  # as HC3 is to HC0


def test_means_over_all_rows_are_the_textbook_augmented_mean():
    seen = T
    r = 1 / E / np.mean(S * seen / E)
    inner = (S * r)[seen] / (S * r)[seen].mean()
    mean = np.average(Y[seen], weights=inner)
    spread = (inner * (Y[seen] - mean))[:, None]
    found = scores.Means(np.array([mean]), spread, 0 * spread, np.zeros(seen.sum()))
    whole = scores.augmented_complete_case_means(found, seen, r, M[:, 1:] - mean, S)
    terms = [M[i, 1] + (r[i] * (Y[i] - M[i, 1]) if seen[i] else 0) for i in range(N)]
    assert whole.values.item() == pytest.approx(np.average(terms, weights=S))
    np.testing.assert_allclose(whole.influence[:, 0], S * (terms - whole.values), atol=1e-12)


def test_calibrated_weights_balance():
    functions = np.column_stack([X, NOISE])
    weights = scores.calibrated(T / T.mean(), functions, S)
    np.testing.assert_allclose(weights @ functions / N, S @ functions / N, atol=0.002)
    assert weights.mean() == pytest.approx(1) and not weights[~T].any()


def test_demeaning_is_a_regression_on_indicators():
    strata = [np.arange(N) % 7, np.random.default_rng(1).integers(12, size=N)]
    design = np.hstack([np.eye(12)[level] for level in strata])
    slopes = np.linalg.lstsq(design * np.sqrt(S)[:, None], Y * np.sqrt(S))[0]
    np.testing.assert_allclose(demeaned(Y, strata, S), Y - design @ slopes, atol=1e-7)


def test_a_users_learner_takes_the_place_of_ours():
    table = treated()
    plain = table.groupby("t")["y"].mean().diff().iloc[1]
    assert effect(table, learner=DummyRegressor()).estimate == pytest.approx(plain, abs=0.01)
    forest = RandomForestRegressor(10, min_samples_leaf=10)
    first, second = (effect(confounded(), change=(0, 1), learner=forest) for _ in range(2))
    assert first.estimate == second.estimate == pytest.approx(2, abs=0.15)
    assert forest.random_state is None and not hasattr(forest, "estimators_")
