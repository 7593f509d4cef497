"""A cause that was randomised."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models
from questions import covers, effect, treated, warning_kinds

import losam


def trial(n=400):
    rng = np.random.default_rng(0)
    z, noise = rng.normal(size=(2, n))
    t = rng.permutation(n) % 2
    return pd.DataFrame({"z": z, "t": t, "y": t + 2 * z + noise, "later": t + noise})


def test_baseline_columns_narrow_the_interval_and_others_are_left_out():
    table = trial()
    answer = effect(table, randomised=True)
    fit = models.ols("y ~ t + z", table).fit()
    assert answer.interval == pytest.approx(tuple(fit.conf_int().loc["t"]), abs=0.03)
    assert answer.adjusted_for == ["z"] and answer.bounds == answer.interval
    assert answer.questions.empty and not answer.warnings
    assert "confounder" not in repr(answer) and "randomised" in repr(answer)


def test_with_no_baseline_it_is_the_difference_of_means():
    table = trial()
    answer = losam.effect(table, "t", "y", randomised=True)
    assert answer.estimate == pytest.approx(table.groupby("t")["y"].mean().diff()[1])


def test_gaps_in_the_baseline_cost_no_row():
    table = trial().assign(z=lambda table: table["z"].mask(table.index % 3 == 0))
    answer = effect(table, randomised=True)
    assert answer.means["rows"].sum() == 400 and covers(answer, 1) and not answer.warnings


def test_many_sites_narrow_it_too():
    table = trial(800).assign(site=np.arange(800) % 80)
    table["y"] += 5 * np.random.default_rng(1).normal(size=80)[table["site"]]
    plain = effect(table, randomised=True)
    answer = effect(table, before=["z", "site"], categorical=["site"], randomised=True)
    assert covers(answer, 1) and answer.standard_error < 0.4 * plain.standard_error


def test_arms_that_no_lot_made_draw_a_warning():
    assert "baseline_imbalance" in warning_kinds(effect(treated(), randomised=True))
