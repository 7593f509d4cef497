"""The nuisance fits, against closed forms and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.pipeline import make_pipeline

from losam.effects.nuisance.codes import are_codes
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import DefaultLearner, checked_learner, cross_fit
from losam.effects.nuisance.features import Features
from losam.effects.nuisance.fixed_effects import level_sums, within_variance_fraction
from losam.effects.nuisance.folds import Folds
from losam.effects.nuisance.hazards import SurvivalTimes, fitted_hazards

N = 2000
ROWS = np.arange(N)
X, Z, NOISE = np.random.default_rng(0).normal(size=(3, N))
FOLDS = Folds(ROWS % 5, np.ones(N))
COVARIATES = Covariates([Features(X), Features(Z)], ROWS)


def rmse(fit, truth):
    return np.sqrt(np.mean((fit - truth) ** 2))


def test_no_split_fits_on_a_held_out_row_or_on_one_of_no_weight():
    splits = list(FOLDS.among(X > 0).splits(max_rows=300))
    assert sorted(np.concatenate([held_out for _, held_out in splits])) == list(ROWS)
    for fitted, held_out in splits:
        assert len(fitted) == 300 and (X[fitted] > 0).all() and not {*fitted} & {*held_out}


def test_a_users_learner_is_cross_fitted_as_scikit_learn_does_it():
    y = X - Z + NOISE
    weights = 1.0 + ROWS % 3
    expected = cross_val_predict(
        LinearRegression(),
        np.column_stack([X, Z]),
        y,
        cv=PredefinedSplit(FOLDS.fold),
        params={"sample_weight": weights},
    )
    for learner in (LinearRegression(), make_pipeline(LinearRegression())):
        fitted = cross_fit(learner, COVARIATES, y, Folds(FOLDS.fold, weights))
        np.testing.assert_allclose(fitted, expected)


def test_a_learner_is_seeded_on_a_copy_and_a_classifier_is_refused():
    forest = RandomForestRegressor()
    assert checked_learner(forest, 7).random_state == 7 and forest.random_state is None
    with pytest.raises(ValueError, match="classifier"):
        checked_learner(LogisticRegression(), 0)


@pytest.mark.parametrize(
    "truth", [X - Z, np.sin(2 * X) + Z**2, X * Z], ids=["linear", "additive", "product"]
)
def test_the_stack_recovers_a_smooth_function(truth):
    fitted = cross_fit(DefaultLearner.SMOOTH, COVARIATES, truth + NOISE, FOLDS)
    assert rmse(fitted, truth) < 0.25 * truth.std()


def test_trees_add_a_joint_condition():
    truth = 3.0 * ((X > 0) & (Z > 0.5))
    smooth, boosted = (cross_fit(each, COVARIATES, truth + NOISE, FOLDS) for each in DefaultLearner)
    assert rmse(boosted, truth) < 0.6 * rmse(smooth, truth)


@pytest.mark.parametrize("learner", DefaultLearner)
def test_noise_is_not_fitted_and_probabilities_are_in_range(learner):
    assert cross_fit(learner, COVARIATES, NOISE, FOLDS).std() < 0.1
    probabilities = cross_fit(learner, COVARIATES, 1.0 * (3 * X > NOISE), FOLDS)
    assert 0 <= probabilities.min() < 0.01 and 0.99 < probabilities.max() <= 1


def test_a_missing_value_is_imputed_and_gets_an_indicator():
    x = np.where(ROWS < 100, np.nan, X)
    imputed, indicator = Features(x).raw.T
    assert (imputed[:100] == np.nanmedian(x)).all() and (indicator == (ROWS < 100)).all()


def test_a_small_category_gets_indicators_and_a_large_one_is_absorbed():
    small, large = (Features(1.0 * (ROWS % k), number=False, levels=True) for k in (4, 200))
    assert small.raw.shape == (N, 3) and small.large_category is None
    assert large.raw.shape == (N, 0) and (large.large_category == ROWS % 200).all()


def test_codes_are_told_from_a_smooth_function_of_whole_numbers():
    x = ROWS % 40
    jumps = np.random.default_rng(1).normal(size=40)
    assert are_codes(1.0 * x, (jumps[x] + NOISE)[:, None])
    assert not are_codes(1.0 * x, (3 * np.sin(x / 6) + NOISE)[:, None])


def test_level_sums_leave_out_the_rows_own_fold():
    level = ROWS % 7
    expected = [X[(level == level[k]) & (FOLDS.fold != FOLDS.fold[k])].sum() for k in range(40)]
    np.testing.assert_allclose(level_sums(X, level, FOLDS)[:40], expected)


def test_the_within_variance_is_one_less_r_squared():
    level = ROWS % 7
    y = level + X
    fit = sm.OLS(y, 1.0 * np.equal.outer(level, range(7))).fit()
    assert within_variance_fraction(y, [level]) == pytest.approx(1 - fit.rsquared)


@pytest.fixture(scope="module")
def survival():
    event, censoring = np.random.default_rng(1).exponential(size=(2, N)) * [np.exp(-X), 1 + 0 * X]
    intervals = np.ceil(50 * np.minimum(event, censoring).clip(max=2)).astype(int)
    return SurvivalTimes(intervals, event < np.minimum(censoring, 2), np.zeros(N, int), 100)


def test_with_no_covariate_the_hazards_are_kaplan_meiers(survival):
    curve = np.cumprod(1 - fitted_hazards(survival, [], [], FOLDS).of_rows(ROWS[:1])[0])
    expected = sm.SurvfuncRight(survival.at_risk, survival.ended)
    np.testing.assert_allclose(curve[expected.surv_times - 1], expected.surv_prob, rtol=1e-8)


def test_the_relative_hazards_are_coxs(survival):
    risk = fitted_hazards(survival, [X[:, None]], [], FOLDS).risk
    cox = sm.PHReg(survival.at_risk, X[:, None], survival.ended).fit()
    assert np.polyfit(X, np.log(risk), 1)[0] == pytest.approx(cox.params[0], rel=0.05)
