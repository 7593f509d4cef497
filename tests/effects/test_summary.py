"""`p_value` and `summary()`, against the interval and against statsmodels."""

import pickle

import numpy as np
import pytest
import statsmodels.formula.api as smf
from questions import confounded, effect, policy, tangle, treated
from samples import ROOT

import losam


@pytest.mark.parametrize("scale", ["difference", "ratio", "odds-ratio"])
@pytest.mark.parametrize("unit", [None, "site"])
def test_the_p_value_is_small_just_where_the_interval_excludes_no_effect(scale, unit):
    rng = np.random.default_rng(0)
    null = 0 if scale == "difference" else 1
    rejected = []
    for shift in np.linspace(0, 0.4, 12):
        table = treated(n=120).assign(site=np.arange(120) // 10)[["t", "site"]]
        table["y"] = rng.random(120) < 0.2 + shift * table["t"]
        answer = losam.effect(table, "t", "y", randomised=True, scale=scale, unit=unit)
        rejected.append(answer.p_value < 0.05)
        assert rejected[-1] != (answer.interval[0] <= null <= answer.interval[1])
    assert any(rejected) and not all(rejected)


def test_in_a_large_trial_the_p_value_is_welchs():
    table = treated(pull=0).eval("y = z + t / 10")
    answer = losam.effect(table, "t", "y", randomised=True)
    expected = smf.ols("y ~ t", table).fit(cov_type="HC2").pvalues.iloc[1]
    assert answer.p_value == pytest.approx(expected, rel=0.03)


def test_an_open_question_leaves_no_p_value():
    answer = losam.effect(tangle(2), "t", "y")
    assert len(answer.questions) and np.isnan(answer.p_value)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("make", [treated, confounded])
def test_the_comparators_are_least_squares(make, weighted):
    table = (
        make(n=600).astype(float).assign(g=list("abc") * 200, w=1 + weighted * np.arange(600) % 4)
    )
    table.loc[:19, "z"] = np.nan
    options = {"weights": "w"} if weighted else {"after": ["w"]}
    answer = effect(table, before=["z", "g"], change=(0, 1), **options)
    summary = answer.summary()
    assert list(summary.index) == ["losam", "linear regression", "unadjusted"]
    assert list(summary.loc["losam"]) == [
        answer.estimate,
        answer.standard_error,
        *answer.interval,
        answer.p_value,
    ]
    fit = smf.wls("y ~ t + z + g", table, weights=table["w"]).fit(cov_type="HC3")
    regression = summary.loc["linear regression"]
    assert regression["estimate"] == pytest.approx(fit.params["t"])
    assert regression["standard_error"] == pytest.approx(fit.bse["t"], rel=0.03)
    if make is treated:
        crude = smf.wls("y ~ t", table, weights=table["w"]).fit()
        assert summary.loc["unadjusted", "estimate"] == pytest.approx(crude.params["t"])


def test_in_a_panel_the_regression_has_two_way_fixed_effects():
    table = policy([3, 5, 99] * 20)
    summary = losam.effect(table, "t", "y", unit="firm", time="year").summary()
    fit = smf.ols("y ~ t + C(firm) + C(year)", table).fit()
    assert summary.loc["linear regression", "estimate"] == pytest.approx(fit.params["t"])


def test_a_regression_that_is_not_identified_has_no_estimate():
    table = treated(n=200).assign(copy=lambda rows: 2.5 * rows["t"] + rows["z"])
    assert effect(table, before=["z", "copy"]).summary().loc["linear regression"].isna().all()


def test_a_result_of_an_earlier_release_has_a_summary():
    stored = pickle.loads((ROOT / "tests/released/1c1c2fa/objects.pickle").read_bytes())
    answer = next(each for each in stored.values() if isinstance(each, losam.Effect))
    assert np.isnan(answer.p_value)
    assert list(answer.summary()["estimate"].notna()) == [True, False, True]
