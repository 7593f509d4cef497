"""The answer is for all the rows, and says how many lack what."""

import re

import numpy as np
import pytest
from effect_cases import missing_by_arm
from questions import (
    N,
    case,
    confounded,
    covers,
    effect,
    notice_of,
    treated,
    warning_kinds,
)

import losam


def test_a_confounder_lost_at_random_leaves_no_bias_and_the_other_answer_is_told():
    table = confounded()
    answer = effect(table.assign(z=table["z"].mask(np.arange(N) % 3 == 1)), change=(0, 1))
    assert covers(answer, 2)
    assert re.findall(r"\d[\d,]+", notice_of(answer, "gaps").text) == ["500", "1,500", "1,000"]
    assert "missingness_sensitivity" in warning_kinds(answer)


def test_arms_that_differ_in_their_gaps_draw_a_warning_and_others_do_not():
    assert "lab" in notice_of(case("gappy-confounders")[0], "differential_missingness").columns
    table = treated()
    assert not effect(table.assign(y=table["y"].mask(np.arange(N) % 5 == 0))).warnings


@pytest.mark.parametrize("column", ["t", "y"])
@pytest.mark.parametrize("among", ["all", "treated"])
def test_rows_that_lack_the_cause_or_the_outcome_still_count(column, among):
    table = treated(n=4000).astype(float)
    truth = 1 + (table if among == "all" else table.query("t == 1"))["z"].mean()
    lost = np.random.default_rng(1).random(len(table)) < np.where(table["z"] > 0, 0.7, 0.1)
    table.loc[lost, column] = np.nan
    assert effect(table, among=among).estimate == pytest.approx(truth, abs=0.15)


def test_a_column_that_only_some_can_have_keeps_every_row():
    table = treated()
    packs = np.random.default_rng(1).normal(size=N)
    answer = effect(
        table.assign(packs=np.where(table["z"] > 0, packs, np.nan)), before=["z", "packs"]
    )
    assert covers(answer, 1) and "missing_indicator" in warning_kinds(answer)


def test_a_covariate_that_is_missing_more_often_in_one_arm():
    errors = []
    for seed in range(4):
        drawn = missing_by_arm(np.random.default_rng(seed))
        errors.append(losam.effect(drawn.table, "t", "y", **drawn.keywords).estimate - drawn.truth)
    assert abs(np.mean(errors)) < 0.1


def test_a_few_incomplete_rows_give_no_complete_case_an_extreme_weight():
    """They are the highest in x, and one complete case with a large error lies among them."""
    rng = np.random.default_rng(0)
    table = treated().assign(x=np.sort(rng.normal(size=N)))
    table.loc[N - 15, "y"] += 8
    table.loc[(table.index >= N - 30) & (table.index != N - 15), "z"] = np.nan
    weighted, complete = (effect(rows, before=["z", "x"]) for rows in (table, table.dropna()))
    assert np.ptp(weighted.interval) < 1.3 * np.ptp(complete.interval)
