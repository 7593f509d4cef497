"""Ratios, their E-values, and groups."""

import numpy as np
import pandas as pd
import pytest
from questions import case, confounded, covers, effect, notice_of, treated, warning_kinds
from scipy.stats import norm
from statsmodels.stats.contingency_tables import Table2x2

import losam
from losam.effects.diagnostics.sensitivity import e_value


def two_by_two(events, rows):
    y = np.r_[np.arange(rows[0]) < events[0], np.arange(rows[1]) < events[1]]
    return pd.DataFrame({"t": np.repeat([0, 1], rows), "y": y})


def test_a_risk_ratio():
    answer, truth = case("risk-ratio")
    assert covers(answer, truth) and answer.bounds == answer.interval and not answer.warnings
    assert answer.estimate == pytest.approx(answer.means["mean"][1] / answer.means["mean"][0])
    assert "multiplies the probability that died is 1 by 0.6" in repr(answer)
    assert f"{e_value(answer.estimate):.2f}" in notice_of(answer, "sensitivity").text


@pytest.mark.parametrize(("scale", "name"), [("ratio", "riskratio"), ("odds-ratio", "oddsratio")])
def test_with_nothing_to_adjust_for_it_is_the_two_by_two_table(scale, name):
    answer = losam.effect(two_by_two((200, 150), (800, 300)), "t", "y", scale=scale)
    oracle = Table2x2([[150, 150], [200, 600]])
    assert answer.estimate == pytest.approx(getattr(oracle, name))
    assert answer.interval == pytest.approx(getattr(oracle, f"{name}_confint")(), rel=0.01)
    assert answer.standard_error == pytest.approx(getattr(oracle, f"log_{name}_se"), rel=0.01)


def test_the_e_value_of_its_paper():
    """VanderWeele and Ding (2017) give 7.2 for a ratio of 3.9."""
    assert e_value(3.9) == pytest.approx(7.26, abs=0.01) == e_value(1 / 3.9)


def test_a_ratio_with_no_event_in_one_arm_is_finite_and_in_doubt():
    answer = losam.effect(two_by_two((19, 0), (950, 50)), "t", "y", scale="ratio")
    assert 0 < answer.interval[0] < 1 < answer.interval[1] and "few_events" in warning_kinds(answer)


def test_a_ratio_of_means_for_a_dose():
    table = confounded().eval("y = exp(0.3 * t + 0.4 * z + 0.3 * (y - 2 * t - 3 * z))")
    answer = effect(table, change=(0, 1), scale="ratio")
    assert answer.estimate == pytest.approx(np.exp(0.3), rel=0.05)


@pytest.mark.parametrize(
    ("scale", "message"),
    [("ratio", "'y' can be negative"), ("odds-ratio", "with two values"), ("rate", "'ratio'")],
)
def test_a_scale_that_says_nothing_is_refused(scale, message):
    with pytest.raises(ValueError, match=message):
        effect(treated(n=100), scale=scale)


def test_groups():
    answer, truth = case("subgroups", before=["age"])
    groups = answer.groups.set_index("group")
    assert list(groups) == ["estimate", "low", "high", "rows"] and groups["rows"].sum() == 3000
    assert groups.loc["women", "low"] < truth < groups.loc["women", "high"]
    assert answer.adjusted_for == ["age", "sex"] and "differs by sex (p < 0.001)" in repr(answer)


def test_a_number_is_cut_in_thirds():
    table = treated()
    groups = effect(table, by="z").groups
    truths = 1 + np.sort(table["z"]).reshape(3, -1).mean(axis=1)
    assert list(groups["rows"]) == [500] * 3
    np.testing.assert_allclose(groups["estimate"], truths, atol=0.3)


def test_the_test_of_two_groups_is_that_of_their_difference():
    table = confounded(n=600).assign(sex=["f", "m"] * 300)
    answer = effect(table, by="sex")
    groups = answer.groups
    z = np.diff(groups["estimate"])[0] / np.hypot(*(groups["high"] - groups["low"]) / 3.92)
    assert answer._record.tables.groups_p_value == pytest.approx(2 * norm.sf(abs(z)))


def test_a_group_that_holds_no_comparison_is_shown_as_such():
    table = treated(n=600)
    table["site"] = np.where(table["t"] & (table.index < 60), "new", "old")
    answer = effect(table, by="site")
    assert answer.groups["estimate"].isna().tolist() == [True, False]
    assert "no_subgroup_estimate" in warning_kinds(answer)
