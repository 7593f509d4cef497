"""Every confounder is adjusted for in full, and none is dropped in silence."""

import io
import sys

import numpy as np
import pandas as pd
import pytest
import sensemakr
import statsmodels.formula.api as models
from questions import N, case, confounded, covers, effect, notice_of, treated, warning_kinds

import losam
from losam.cli import main


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [
        *[("many-products", 0.1), ("region-codes", 0.15), ("dated", 0.2), ("age-threshold", 0.15)],
        *[("three-flags", 0.12), ("skewed-confounder", 0.18), ("raw-price", 1.4)],
        *[("dropout", 0.18), ("gappy-confounders", 0.2), ("rare-events", 0.03)],
        ("masked-panel", 0.06),
    ],
)
def test_the_cases(name, tolerance):
    answer, truth = case(name)
    assert answer.estimate == pytest.approx(truth, abs=tolerance)
    assert abs(answer.estimate - truth) < 3 * answer.standard_error


def test_many_levels_give_what_fixed_effects_give():
    table = confounded()
    table["level"] = np.arange(N) % 400
    table[["t", "y"]] += np.random.default_rng(1).normal(size=400)[table["level"], None]
    fit = models.ols("y ~ t + z + C(level)", table).fit()
    for levels in (table["level"], "shop " + table["level"].astype(str)):
        answer = effect(table.assign(level=levels), before=["z", "level"], change=(0, 1))
        assert answer.estimate == pytest.approx(fit.params["t"], abs=0.005)
        assert 0.95 < answer.standard_error / fit.bse["t"] < 2  # it may allow for a curve


def test_a_cause_keeps_all_of_its_levels():
    level = np.repeat(range(60), range(70, 10, -1))
    y = level + np.random.default_rng(0).normal(size=len(level))
    table = pd.DataFrame({"t": [f"p{k}" for k in level], "y": y})
    answer = losam.effect(table, "t", "y", change=("p57", "p59"))
    means = answer.means.set_index("value")
    pd.testing.assert_series_equal(
        means["mean"].sort_index(), table.groupby("t")["y"].mean(), check_names=False
    )
    assert covers(answer, 2) and means["rows"].sum() == len(table)


def test_a_level_that_fixes_the_cause_is_not_passed_over():
    table = treated().assign(town=lambda rows: [f"{t}{k % 60}" for k, t in enumerate(rows["t"])])
    answer = effect(table, before=["z", "town"])
    assert np.isnan(answer.estimate) and "town" in notice_of(answer, "no_overlap").columns


def test_a_gross_error_in_a_confounder_spoils_nothing():
    table = treated()
    table.loc[3, "z"] = 1e7
    assert effect(table).estimate == pytest.approx(1, abs=0.15)


def test_a_confounder_that_is_excluded_draws_a_warning():
    answer = effect(confounded(), exclude=["z"])
    assert "not_adjusted" in warning_kinds(answer)


def test_a_word_among_a_confounders_numbers(monkeypatch, capsys):
    table = confounded().round(3).astype({"z": object})
    table.loc[::100, "z"] = "refused"
    answer = effect(table, change=(0, 1))
    assert covers(answer, 2) and "'refused'" in notice_of(answer, "categories").text

    table = treated(n=300).assign(stage=[1, 2, 3, 4, 1, 2, 3, 4, 1, "IV"] * 30)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(table.to_csv().encode())))
    assert not main(["effect", "-", "--cause", "t", "--outcome", "y", "--before", "z,stage"])
    printed = capsys.readouterr()
    assert "used as a category" in printed.err and "adjusted for z, stage" in printed.out


def test_who_is_treated():
    table = treated()
    truth = effect(table, among="treated")
    guessed = effect(table.assign(t=np.where(table["t"], "drug", "placebo")), among="treated")
    assert guessed.estimate == pytest.approx(truth.estimate, abs=0.03) and not truth.warnings
    assert not guessed.warnings
    colours = table.assign(t=np.where(table["t"], "red", "blue"))
    assert "treated_guessed" in warning_kinds(effect(colours, among="treated"))
    said = effect(
        table.assign(t=np.where(table["t"], "a", "b")), among="treated", change=("b", "a")
    )
    assert not said.warnings


@pytest.mark.parametrize("seed", range(3))
def test_true_roles_draw_no_alarm_with_a_skewed_dose(seed):
    z, u, e = np.random.default_rng(seed).normal(size=(3, N))
    dose = np.maximum(np.exp(z + u) - 1, 0)
    answer = effect(pd.DataFrame({"z": z, "t": dose, "y": dose + z + e}))
    low, high = np.quantile(dose, [0.25, 0.75])
    assert answer.estimate == pytest.approx(high - low, abs=3 * answer.standard_error)
    assert answer.questions.empty and not warning_kinds(answer) & {"collinearity", "overlap"}


@pytest.mark.parametrize("yes_no", [False, True])
def test_a_hidden_twin_is_bounded_as_sensemakr_does(yes_no):
    z, hidden, u, e = np.random.default_rng(0).normal(size=(4, 4000))
    t = 0.7 * (z + hidden) + u
    table = pd.DataFrame({"z": z, "t": 1.0 * (t > 0) if yes_no else t, "y": z + hidden + 2 * e})
    fit = models.ols("y ~ t + z", table).fit()
    freedom = fit.df_resid
    shares = (
        table["t"].corr(table["z"]) ** 2,
        sensemakr.partial_r2(t_statistic=fit.tvalues["z"], dof=freedom),
    )
    bound = sensemakr.ovb_partial_r2_bound(r2dxj_x=shares[0], r2yxj_dx=shares[1])
    bound = bound[["r2dz_x", "r2yz_dx"]].to_numpy(float).ravel()
    left = sensemakr.adjusted_estimate(
        *bound, estimate=float(fit.params["t"]), se=float(fit.bse["t"]), dof=freedom
    )
    answer = effect(table, change=(0, 1))
    assert answer._record.sensitivity.benchmark_bound[:2] == pytest.approx(bound, abs=0.02)
    assert answer._record.sensitivity.benchmark_bound.estimate == pytest.approx(left, abs=0.08)
    robustness = sensemakr.robustness_value(t_statistic=fit.tvalues[["t"]].to_numpy(), dof=freedom)
    assert answer._record.sensitivity.robustness == pytest.approx(np.ravel(robustness)[0], abs=0.02)
    assert " z" in notice_of(answer, "sensitivity").text
