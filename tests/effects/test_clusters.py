"""Standard errors are clustered as asked, or where the rows show that they must be."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models
from questions import covers, effect, notice_of, policy, treated, warning_kinds

import losam

ROWS = np.arange(1500)


def schools():
    rng = np.random.default_rng(0)
    school = ROWS // 30
    y = school % 2 + rng.normal(size=50)[school] + rng.normal(size=1500)
    return pd.DataFrame({"school": [f"s{k}" for k in school], "t": school % 2, "y": y})


def counties():
    table = policy(np.repeat([3, 5, 99] * 6, 8))
    state = table["firm"] // 8
    shocks = np.random.default_rng(1).normal(size=(18, 8))[state, table["year"] - 2000]
    return table.assign(state=state, y=table["y"] + shocks)


def test_the_standard_error_is_that_of_statsmodels():
    table = schools()
    fit = models.ols("y ~ t", table).fit(cov_type="cluster", cov_kwds={"groups": ROWS // 30})
    answer = losam.effect(table, "t", "y", cluster="school")
    assert answer.standard_error == pytest.approx(fit.bse["t"], rel=0.01)
    assert "clustered by school" in answer.methods


def test_sampling_units_that_are_numbered_anew_in_each_stratum():
    table = treated().assign(stratum=ROWS // 100, psu=ROWS // 25 % 4)
    both = effect(table, cluster=["stratum", "psu"])
    one = effect(table.assign(psu=ROWS // 25).drop(columns="stratum"), cluster="psu")
    assert both.interval == pytest.approx(one.interval) and both.adjusted_for == ["z"]


@pytest.mark.parametrize("options", [{}, {"after": ["school"]}, {"randomised": True}])
def test_a_treatment_that_was_assigned_to_schools_is_clustered_there(options):
    answer = losam.effect(schools(), "t", "y", **options)
    assert answer.interval == losam.effect(schools(), "t", "y", cluster="school").interval


def test_counties_are_clustered_by_the_state_whose_law_it_is():
    options = {"unit": "firm", "time": "year"}
    answer = losam.effect(counties(), "t", "y", after=["state"], **options)
    assert (
        answer.interval == losam.effect(counties(), "t", "y", cluster="state", **options).interval
    )
    by_county = losam.effect(counties(), "t", "y", cluster="firm", after=["state"], **options)
    assert answer.standard_error > 1.5 * by_county.standard_error


def test_reused_controls_are_clustered_by_the_person_and_not_the_pair():
    rng = np.random.default_rng(0)
    person = np.r_[np.arange(400), rng.integers(400, 500, 400)]
    table = pd.DataFrame({"person": person, "pair": ROWS[:800] % 400, "t": person < 400})
    table["y"] = table["t"] + rng.normal(size=500)[person]
    answer = losam.effect(table, "t", "y", others="after")
    assert notice_of(answer, "clustered").columns == ("person",) and covers(answer, 1)


def test_a_column_that_only_describes_the_treatment_gives_no_clusters():
    table = treated().assign(dose=lambda rows: rows["t"] * (1 + ROWS % 30))
    assert effect(table, after=["dose"]).interval == effect(treated()).interval


def test_a_strongly_autocorrelated_series_is_withheld_until_it_is_clustered():
    t, y = np.sin(np.outer([1 / 7, 1 / 11], ROWS)) + np.random.default_rng(0).normal(
        0, 0.2, (2, 1500)
    )
    table = pd.DataFrame({"t": t > 0, "y": y})
    answer = losam.effect(table, "t", "y")
    assert answer.reason and "time_series" in warning_kinds(answer)
    assert covers(losam.effect(table.assign(run=ROWS // 50), "t", "y", cluster="run"), 0)


@pytest.mark.parametrize(
    ("values", "message"),
    [(ROWS % 3, "make 3 clusters"), (np.where(ROWS == 7, np.nan, ROWS % 30), "blank on row 7")],
)
def test_clusters_that_cannot_serve_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        effect(treated().assign(g=values), cluster="g")
