"""The methods paragraph says what was run."""

import numpy as np
from questions import effect, policy, treated
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor

import losam

ROWS = np.arange(300)
TABLE = treated(n=300)


def test_fits_are_said_to_be_weighted_only_if_the_learner_takes_weights():
    table = TABLE.assign(w=1 + ROWS % 3)
    assert "Every fit" in effect(table, weights="w", learner=LinearRegression()).methods
    assert "Every fit" not in effect(table, weights="w", learner=KNeighborsRegressor(30)).methods


def test_a_crude_risk_is_kaplan_meiers():
    table = TABLE.assign(y=ROWS % 3 > 0, months=1 + ROWS % 20)
    options = {"duration": "months", "horizon": 10, "randomised": True}
    crude, adjusted = (effect(table, before=before, **options).methods for before in ([], ["z"]))
    assert "Kaplan-Meier" in crude and "proportional-hazards" not in crude
    assert "proportional-hazards" in adjusted


def test_the_floor_is_cited_where_it_set_the_interval():
    one, many = (
        losam.effect(policy(adoption), "t", "y", unit="firm", time="year").methods
        for adoption in ([3] + [99] * 30, [3, 99] * 40)
    )
    assert "Donald and Lang" in one and "Donald and Lang" not in many


def test_rows_that_were_left_out_are_counted():
    assert "not analysed: 7 (" in effect(TABLE.assign(y=TABLE["y"].mask(ROWS < 7))).methods
    assert "not analysed" not in effect(TABLE).methods
