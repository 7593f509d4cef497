"""Intervals with few events, and with clusters that are few or uneven."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models
from effect_cases import mediator_and_collider
from questions import covers, warning_kinds
from statsmodels.stats.proportion import confint_proportions_2indep

import losam


def risks(events, rows):
    y = np.concatenate([np.arange(n) < k for k, n in zip(events, rows, strict=True)])
    return losam.effect(pd.DataFrame({"t": np.repeat([0, 1], rows), "y": y}), "t", "y")


@pytest.mark.parametrize("events", [(19, 0), (19, 3), (400, 30), (950, 0), (0, 50)])
def test_two_risks_get_the_interval_of_agresti_and_caffo_and_stay_in_range(events):
    answer = risks(events, (950, 50))
    oracle = confint_proportions_2indep(events[1], 50, events[0], 950, method="agresti-caffo")
    np.testing.assert_allclose(answer.interval, np.clip(oracle, -1, 1), atol=0.005)
    assert answer.means[["low", "high"]].stack().between(0, 1).all()


def test_no_event_in_an_arm_shows_no_effect_and_draws_a_warning():
    answer = risks((19, 0), (950, 50))
    assert covers(answer, 0) and "few_events" in warning_kinds(answer)


def clustered(seed, sizes, treated):
    rng = np.random.default_rng(seed)
    school = np.repeat(range(len(sizes)), sizes)
    y = rng.normal(size=len(sizes))[school] + rng.normal(size=len(school))
    return pd.DataFrame({"school": school, "t": np.isin(school, treated) * 1, "y": y})


def test_one_treated_cluster_gets_the_interval_of_a_regression_on_the_clusters_means():
    table = clustered(0, [20] * 30, [0])
    answer = losam.effect(table, "t", "y", unit="school")
    fit = models.ols("y ~ t", table.groupby("school").mean()).fit()
    np.testing.assert_allclose(answer.interval, fit.conf_int().loc["t"], atol=0.02)
    assert "few_clusters" in warning_kinds(answer)


def test_one_giant_cluster():
    tables = [clustered(seed, [600, *[10] * 29], range(15)) for seed in range(20)]
    answers = [losam.effect(table, "t", "y", unit="school") for table in tables]
    assert sum(covers(answer, 0) for answer in answers) >= 17
    assert "few_clusters" in warning_kinds(answers[0])


def test_a_line_keeps_its_usual_interval_and_a_faint_curve_is_allowed_for():
    def answers(curve):
        for seed in range(12):
            t, noise = np.random.default_rng(seed).normal(size=(2, 400))
            table = pd.DataFrame({"t": t, "y": curve(t) + noise})
            yield losam.effect(table, "t", "y", change=(-0.6, 0.6))

    errors = [answer.standard_error for answer in answers(np.positive)]
    assert np.median(errors) == pytest.approx(1.2 / 20, rel=0.1)
    covered = [covers(answer, 1.4 * np.tanh(0.6)) for answer in answers(lambda t: 0.7 * np.tanh(t))]
    assert sum(covered) >= 8


def test_a_sigmoid_is_neither_underfitted_nor_taken_for_a_varying_curvature():
    cases = [mediator_and_collider(np.random.default_rng(seed)) for seed in range(500, 514)]
    errors = [losam.effect(c.table, "t", "y", **c.keywords).estimate - c.truth for c in cases]
    assert abs(np.mean(errors)) < 0.05  # two standard errors


@pytest.mark.parametrize("seed", range(4))
def test_a_treatment_that_varies_within_few_effective_clusters_gets_the_cr2_error(seed):
    rng = np.random.default_rng(seed)
    unit = np.repeat(np.arange(40), 8)
    t = rng.normal(size=320) * np.where(unit < 8, 4, 1)
    level, slope = rng.normal(size=40), 1 + 0.3 * rng.normal(size=40)
    y = level[unit] + slope[unit] * t + rng.normal(size=320)
    table = pd.DataFrame({"unit": unit, "t": t, "y": y})
    answer = losam.effect(table, "t", "y", unit="unit", change=(0, 1))
    z, within = (v - np.bincount(unit, v)[unit] / 8 for v in (t, y))
    scores = np.bincount(unit, z * (within - z * (z @ within) / (z @ z))) / (z @ z)
    leverages = np.bincount(unit, z * z) / (z @ z)
    cr2 = np.sqrt(np.sum(scores**2 / (1 - leverages)))
    assert answer.standard_error == pytest.approx(cr2, rel=0.05)
