"""The estimators, against closed forms and statsmodels."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models
from questions import N, confounded, covers, effect, notice_of, treated
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

import losam


def test_a_linear_model_gives_what_least_squares_gives():
    table = confounded()
    answer, fit = effect(table, change=(0, 1)), models.ols("y ~ t + z", table).fit()
    np.testing.assert_allclose(answer.interval, fit.conf_int().loc["t"], atol=0.012)
    assert answer.bounds == answer.interval and answer.adjusted_for == ["z"]
    assert answer.questions.empty and not answer.warnings
    assert answer.standard_error == pytest.approx(fit.bse["t"], rel=0.1)


def test_with_nothing_to_adjust_for_it_is_the_difference_of_means():
    table = treated()
    means = table.groupby("t")["y"].mean()
    assert effect(table, before=[], after=["z"]).estimate == pytest.approx(means.diff().iloc[1])


@pytest.mark.parametrize(
    ("outcome", "truth"),
    [
        (lambda t, z: 2 * np.tanh(2 * t), 4 * np.tanh(2)),
        (lambda t, z: t**2 + t, 2),
        (lambda t, z: (1 + z) * t + np.cos(2 * z), 2),
    ],
)
def test_intervals_cover_curved_and_varying_effects(outcome, truth):
    answers = [effect(confounded(seed, outcome=outcome), change=(-1, 1)) for seed in range(5)]
    assert sum(covers(answer, truth) for answer in answers) >= 4
    assert np.mean([np.diff(answer.interval) for answer in answers]) < 0.7


def test_the_effect_among_the_treated_differs_from_that_among_all():
    table = treated(n=4000)
    assert covers(effect(table), 1)
    assert covers(effect(table, among="treated"), 1 + table.query("t")["z"].mean())


def test_a_category_and_a_risk():
    rng = np.random.default_rng(0)
    z = rng.normal(size=3000)
    t = np.array([*"abc"])[np.digitize(z + 2 * rng.normal(size=3000), [-1.5, 0])]
    risk = {"a": expit(z - 1), "b": expit(z), "c": expit(z + 0.5)}
    y = rng.random(3000) < np.choose(np.searchsorted([*"abc"], t), list(risk.values()))
    table = pd.DataFrame({"z": z, "t": t, "y": np.where(y, "yes", "no")})
    answer = effect(table, change=("a", "c"))
    assert covers(answer, np.mean(risk["c"] - risk["a"]))
    assert "the probability that y is yes" in repr(answer) and "percentage points" in repr(answer)
    assert "from c to a" in repr(effect(table))


def test_a_gross_error_in_the_cause_is_left_out_with_a_note():
    table = confounded(outcome=lambda t, z: np.cos(t))
    table.loc[7, "t"] = 900
    answer = effect(table, change=(0, 2))
    assert covers(answer, np.cos(2) - 1) and "row 7" in notice_of(answer, "outliers").text
    assert "outliers" not in [notice.kind for notice in effect(table, keep=["outliers"]).notices]


def test_units_give_the_clustered_interval_of_statsmodels():
    rng, school = np.random.default_rng(0), np.arange(N) // 25
    t, shared = rng.integers(2, size=60)[school], rng.normal(size=60)[school]
    table = pd.DataFrame({"school": school, "t": t, "y": t + shared + rng.normal(size=N)})
    fit = models.ols("y ~ t", table).fit(
        cov_type="cluster", cov_kwds={"groups": school}, use_t=True
    )
    answer = losam.effect(table, "t", "y", unit="school")
    np.testing.assert_allclose(answer.interval, fit.conf_int().loc["t"], atol=0.02)


def test_what_differs_between_units_does_not_confound():
    person = np.arange(N) // 10
    table, level = confounded(), np.random.default_rng(1).normal(size=N // 10)[person]
    table = table.assign(person=person, t=table["t"] + level, y=table["y"] + 5 * level)
    assert covers(effect(table, unit="person", change=(0, 1)), 2)


@pytest.mark.parametrize("table", [confounded(n=400).round(1), treated(n=400).round(1)])
def test_the_seed_alone_sets_the_answer(table):
    first = effect(table)
    assert effect(table.sample(frac=1, random_state=0)[["y", "z", "t"]]).interval == first.interval
    assert effect(table, random_state=1).estimate != first.estimate
    scaled = effect(table.assign(y=1e6 * table["y"] + 5, z=table["z"] / 1e4))
    assert scaled.estimate == pytest.approx(1e6 * first.estimate, rel=0.01)
    assert repr(pickle.loads(pickle.dumps(first))) == repr(first)


def test_with_every_role_given_nothing_is_compiled(tmp_path):
    confounded(n=200).to_csv(file := tmp_path / "t.csv", index=False)
    call = f"losam.effect({str(file)!r}, 't', 'y', before=['z']).save({str(tmp_path)!r})"
    code = f"import sys, losam; {call}; assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cause": "tt"}, "unknown column 'tt'; did you mean 't'"),
        ({"outcome": "t"}, "both 't'"),
        ({"outcome": "kind"}, "'kind' is a category with 3 levels"),
        ({"cause": "kind", "change": ("a", "x")}, "'kind' has no level 'x'"),
        ({"cause": "same"}, "'same' cannot be used.*constant"),
        ({"change": (1, 1)}, "two different values"),
        ({"change": ("low", 1)}, "'t' holds numbers"),
        ({"among": "treated"}, "for a binary treatment"),
        ({"before": ["z"], "after": ["z"]}, "'z' is in both"),
        ({"before": ["y"]}, "'y' is the cause or the outcome"),
        ({"knowledge": losam.Knowledge(tiers=[["y"], ["t"]])}, "'t' cannot change 'y'"),
        ({"change": 5}, "takes two values"),
        ({"change": ([1], [2])}, "takes two values"),
        ({"change": (None, 1)}, "None is none"),
        ({"before": 5}, "before must be a list of columns"),
        ({"before": [["z"]]}, "the name of one column"),
        ({"knowledge": "z"}, "must be a losam.Knowledge"),
        ({"learner": "forest"}, "must be a scikit-learn regressor"),
        ({"learner": LogisticRegression()}, "is a classifier"),
        ({"lags": 1}, "cannot honour lags"),
        ({"time": "z"}, "cannot honour time"),
        ({"befor": ["z"]}, "did you mean 'before'"),
    ],
)
def test_a_wrong_question_is_refused_by_name(options, message):
    table = confounded(n=90).assign(kind=[*"abc"] * 30, same=1)
    with pytest.raises(ValueError, match=message):
        losam.effect(table, **{"cause": "t", "outcome": "y"} | options)


@pytest.mark.parametrize("floor", [-np.inf, -0.3])
def test_a_sharp_curve_with_little_noise_gets_the_knots_that_it_needs(floor):
    rng = np.random.default_rng(0)
    t = np.maximum(rng.normal(size=N), floor)
    table = pd.DataFrame({"t": t, "y": np.sin(4 * t) + 0.2 * rng.normal(size=N)})
    answer = losam.effect(table, "t", "y", change=(-0.3, 1.1))
    assert answer.estimate == pytest.approx(np.sin(4.4) + np.sin(1.2), abs=0.08)
    assert answer.standard_error < 0.03
