"""Panels: difference-in-differences, and two-way fixed effects."""

import subprocess
import sys

import hard_cases
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models
from diff_diff import TwoStageDiD
from questions import case, covers, notice_of, policy, warning_kinds
from sklearn.linear_model import Ridge

import losam

ADOPTION = np.resize([2, 4, 6, 99], 80)


def panel(table, **options):
    return losam.effect(table, "t", "y", unit="firm", time="year", **options)


def test_a_staggered_policy_whose_effect_grows():
    answer, truth = case("staggered")
    assert covers(answer, truth) and not answer.warnings and "parallel trends" in repr(answer)
    assert list(answer.periods) == ["steps", "estimate", "low", "high"]


def test_cohorts_by_hand():
    table = policy(ADOPTION)
    y = table.pivot(index="firm", columns="year", values="y").to_numpy()
    effects = []
    for firm, adoption in enumerate(ADOPTION):
        for time in range(adoption, 8):
            changes = y[:, time] - y[:, adoption - 1]
            effects.append(changes[firm] - changes[time < ADOPTION].mean())
    assert panel(table).estimate == pytest.approx(np.mean(effects))


def test_one_cohort_and_two_times_give_the_interval_of_statsmodels():
    table = policy(np.resize([1, 99, 99], 120), steps=2)
    changes = table.groupby("firm")[["t", "y"]].diff().dropna()
    fit = models.ols("y ~ t", changes).fit(cov_type="HC1", use_t=True)
    assert panel(table).interval == pytest.approx(tuple(fit.conf_int().loc["t"]), abs=0.01)


def test_each_step_is_exact_without_noise_though_the_panel_has_holes():
    table = policy(ADOPTION, noise=0)
    table.loc[table.index % 7 == 0, "y"] = np.nan
    periods = panel(table[table["firm"] % 3 + table["year"] != 2001]).periods
    np.testing.assert_allclose(periods["estimate"], (periods["steps"] + 1).clip(0), atol=1e-9)
    assert periods["steps"].tolist() == list(range(-6, 6))


def test_trends_that_differed_draw_a_warning_unless_a_column_explains_them():
    size = np.random.default_rng(1).normal(size=200)
    adoption = np.where(size + np.resize([-2, 0, 2], 200) > 0, 4, 99)
    table = policy(adoption).assign(size=lambda table: size[table["firm"]])
    table["y"] += 0.5 * table["size"] * (table["year"] - 2000)
    assert "pre_trends" in warning_kinds(panel(table, after=["size"]))
    answer = panel(table, before=["size"])
    assert covers(answer, 2.5) and not answer.warnings


def test_one_adopter_gets_an_answer_with_a_word_on_its_interval():
    answer = panel(policy([5, *[99] * 25]))
    assert covers(answer, 2) and "few_clusters" in warning_kinds(answer)
    assert answer.standard_error == pytest.approx((1 + 1 / 3) ** 0.5, rel=0.3)


@pytest.mark.parametrize(
    "written",
    [
        lambda step: f"Q{step % 4 + 1}{2010 + step // 4}",
        lambda step: f"2020-{step + 1:02}-01",
        lambda step: f"wave {step + 7}",
        lambda step: 1990 + 5 * step,
    ],
)
def test_times_as_they_are_written(written):
    table = policy(ADOPTION)
    answer = panel(
        table.assign(year=(table["year"] - 2000).map(written)).sample(frac=1, random_state=0)
    )
    pd.testing.assert_frame_equal(answer.periods, panel(table).periods)


def test_several_rows_in_a_cell_and_a_change_the_other_way_round():
    table = policy(ADOPTION)[1:]
    doubled = pd.concat([table.eval("y = y + 1"), table.eval("y = y - 1")])
    assert panel(doubled, change=(1, 0)).estimate == pytest.approx(-panel(table).estimate)


def test_any_other_cause_gives_two_way_fixed_effects():
    table = policy([99] * 60).sample(frac=0.9, random_state=0)
    table["t"] = table["y"].groupby(table["firm"]).transform("mean") + np.cos(table["year"])
    table["t"] += np.random.default_rng(1).normal(size=len(table))
    table["y"] += 2 * table["t"]
    model = models.ols("y ~ t + C(firm) + C(year)", table)
    fit = model.fit(cov_type="cluster", cov_kwds={"groups": table["firm"]})
    answer = panel(table, change=(0, 1))
    low, high = fit.conf_int().loc["t"]
    assert (
        answer.estimate == pytest.approx(fit.params["t"])
        and covers(answer, low)
        and covers(answer, high)
    )
    assert answer.summary().loc["linear regression", "standard_error"] == pytest.approx(
        fit.bse["t"], rel=0.1
    )
    assert answer.periods.empty and "constant within units" in repr(answer)


def test_a_switch_off_gives_the_two_stage_estimate_of_the_library():
    table = policy(ADOPTION).eval("t = t * (year < 2007 or firm > 40)")
    first = table["year"].where(table["t"] == 1).groupby(table["firm"]).transform("min")
    kept = table.assign(first=first.fillna(0))[(table["t"] == 1) | ~(table["year"] >= first)]
    theirs = TwoStageDiD().fit(kept, "y", "firm", "year", "first")
    answer = panel(table)
    assert answer.estimate == pytest.approx(theirs.overall_att) and "Gardner" in answer.methods
    assert answer.standard_error == pytest.approx(theirs.overall_se, rel=0.03)


@pytest.mark.parametrize("kind", hard_cases.CASES)
def test_a_hard_case_is_right_and_not_much_wider_than_a_plain_estimator(kind):
    runs = np.array([hard_cases.outcome_of(kind, seed) for seed in range(3)])
    withheld, covered, width = runs.mean(axis=0)
    assert not withheld and covered > 0.5 and width < 1.5


def test_two_groups_get_standard_errors_by_row():
    table, _, options, _ = hard_cases.two_groups(np.random.default_rng(0))
    fit = models.ols("y ~ t + firm + year", table).fit(cov_type="HC1")
    answer = losam.effect(table, "t", "y", **options)
    assert answer.interval == pytest.approx(tuple(fit.conf_int().loc["t"]), abs=0.005)
    assert "few_clusters" in warning_kinds(answer) and "clustered" not in answer.methods


def test_a_ratio_is_exact_where_growth_is_in_proportion():
    table = policy(ADOPTION).eval("y = (1 + firm) * 1.3 ** (year - 2000) * 0.8**t")
    answer = panel(table, scale="ratio")
    assert answer.estimate == pytest.approx(0.8, abs=0.003) and "same factor" in repr(answer)
    expected = np.where(answer.periods["steps"] < 0, 1, 0.8)
    np.testing.assert_allclose(answer.periods["estimate"], expected, atol=0.005)


def test_each_level_of_a_large_category_has_its_own_trend():
    region = np.arange(600) // 10
    rng = np.random.default_rng(0)
    table = policy(np.where(rng.random(600) < 0.2 + region / 150, 4, 99))
    table["region"] = [f"r{k}" for k in region[table["firm"]]]
    table["y"] += region[table["firm"]] * (table["year"] - 2000) / 10
    answer = panel(table, before=["region"])
    assert covers(answer, 2.5) and answer.standard_error < 0.1


def test_a_covariate_that_marks_the_adopters_leaves_no_comparison():
    table = policy([4, 99] * 30).eval("ever = firm % 2")
    assert "no_overlap" in warning_kinds(panel(table, before=["ever"]))


def test_a_treatment_that_flickers_gets_fixed_effects():
    table = policy([99] * 60).assign(t=np.random.default_rng(1).integers(2, size=480))
    answer = panel(table.eval("y = y + t"))
    assert covers(answer, 1) and answer.periods.empty and notice_of(answer, "adoption")


def test_a_staggered_dose_is_withheld_if_its_effect_grows_and_the_advice_gives_the_truth():
    table = policy(ADOPTION).eval("on = t").eval("t = t * (1 + firm % 5 / 10)")
    assert "staggered_fixed_effects" in warning_kinds(panel(table, after=["on"]))
    steady = policy([99] * 80).assign(t=table["t"]).eval("y = y + 2 * t")
    assert covers(panel(steady, change=(0, 1)), 2)
    assert covers(panel(table.eval("t = on"), after=["on"]), 34 / 12)


def test_the_library_is_imported_only_for_a_panel():
    code = "import losam.effects.run, sys; assert 'diff_diff' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("adoption", "options", "message"),
    [
        ([3] * 20, {}, "changes alike in every 'firm'"),
        ([0, 3] * 10, {}, "holds no comparison"),
        (ADOPTION, {"randomised": True}, "randomised does not combine with time"),
        (ADOPTION, {"learner": Ridge()}, "learner does not combine with time"),
    ],
)
def test_a_panel_that_cannot_answer_is_refused(adoption, options, message):
    with pytest.raises(ValueError, match=message):
        panel(policy(adoption), **options)


def test_a_long_panel_gets_the_same_answer_with_its_fixed_effects_partialled_out(monkeypatch):
    table, _, options, _ = hard_cases.second_policy(np.random.default_rng(0))
    whole = losam.effect(table[3:], "t", "y", **options)
    monkeypatch.setattr("losam.effects.estimators.difference_in_differences.MAX_DUMMY_VALUES", 0)
    partialled = losam.effect(table[3:], "t", "y", **options)
    assert partialled.estimate == pytest.approx(whole.estimate, abs=1e-4)
    assert partialled.standard_error == pytest.approx(whole.standard_error, rel=0.05)
