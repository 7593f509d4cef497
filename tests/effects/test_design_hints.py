"""A warning where a table has a design and the call lacks its option, and none where it has not."""

import numpy as np
import pandas as pd
import pytest
from questions import CASES, case, effect, policy, says, treated, warning_kinds

import losam


@pytest.mark.parametrize(
    ("name", "changes", "advice"),
    [
        ("survey", {"weights": None, "after": ["weight"]}, "weights='weight'"),
        ("case-control", {"weights": None, "after": ["weight"]}, "weights='weight'"),
        ("censored", {"duration": None, "horizon": None, "after": ["months"]}, "duration='months'"),
        ("censored", {"duration": None, "horizon": None, "exclude": ["months"]}, "duration="),
        ("staggered", {"time": None, "before": ["year"]}, "unit='firm' and time='year'"),
        ("staggered", {"time": None, "unit": None, "after": ["firm", "year"]}, "time='year'"),
    ],
)
def test_the_missing_option_is_named(name, changes, advice):
    assert says(case(name, **changes)[0].warnings, advice)


def test_a_duration_as_the_outcome():
    answer = losam.effect(CASES / "censored.csv", "drug", "months", before=["age"], after=["died"])
    assert says(answer.warnings, "outcome='died', duration='months'")


def test_weights_given_as_counts():
    table = treated(n=200).assign(n=np.resize([3, 9], 200))
    assert says(effect(table, counts="n").warnings, "weights='n' in place of counts")
    cells = pd.DataFrame({"t": [0, 0, 1, 1], "y": [0, 1, 0, 1], "n": [90, 40, 70, 60]})
    assert not losam.effect(cells, "t", "y", counts="n").warnings


def test_body_weights_and_times_of_day_draw_none():
    rng = np.random.default_rng(0)
    table = treated(n=600).assign(
        y=lambda table: table["y"] > 1,
        weight=rng.normal(75, 14, 600).round(1),
        time=rng.uniform(0, 24, 600),
        year=rng.integers(2000, 2010, 600),
        site=rng.integers(8, size=600),
    )
    assert not effect(table, after=["weight", "time", "year", "site"]).warnings


def test_an_outcome_that_names_its_window_is_not_censored():
    table = pd.read_csv(CASES / "censored.csv").rename(columns={"died": "died_90d"})
    assert losam.effect(table, "drug", "died_90d", before=["age"], others="after").reason is None


def test_a_policy_that_is_repealed_needs_its_time_too():
    table = policy([2, 4, 99] * 20).eval("t = t * (year < 2007)")
    answer = losam.effect(table, "t", "y", unit="firm", before=["year"])
    assert answer.reason and "undeclared_panel" in warning_kinds(answer)
