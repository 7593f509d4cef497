"""Sampling weights."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as models
from questions import CASES, case, covers, effect, notice_of, treated

import losam


def weighted(n=400):
    return treated(n=n).assign(w=np.random.default_rng(1).uniform(0.2, 3, n))


def test_a_survey_gives_what_weighted_least_squares_gives():
    """The table's own draw is two errors from its truth."""
    answer, truth = case("survey")
    table = pd.read_csv(CASES / "survey.csv")
    table["rural"] -= np.average(table["rural"], weights=table["weight"])
    fit = models.wls("wage ~ course * rural + age", table, weights=table["weight"]).fit(
        "pinv", "HC1"
    )
    assert answer.interval == pytest.approx(tuple(fit.conf_int().loc["course"]), abs=0.03)
    assert answer.estimate == pytest.approx(truth, abs=0.2) and not answer.warnings


def test_a_case_control_study():
    answer, truth = case("case-control")
    assert covers(answer, truth) and answer.standard_error < 0.2


def test_weights_with_clusters_give_the_interval_of_statsmodels():
    table = weighted(1200).assign(town=np.arange(1200) // 12)
    table["t"] = table["town"] % 2
    model = models.wls("y ~ t", table, weights=table["w"])
    fit = model.fit(cov_type="cluster", cov_kwds={"groups": table["town"]}, use_t=True)
    answer = losam.effect(table, "t", "y", columns=["t", "y"], weights="w", unit="town")
    assert answer.interval == pytest.approx(tuple(fit.conf_int().loc["t"]), abs=0.01)


def test_the_scale_of_the_weights_and_rows_of_none_play_no_part():
    table = weighted()
    first = effect(table, weights="w")
    padded = pd.concat([table.eval("w = 1000 * w"), treated(seed=1, n=50).assign(w=0, y=99)])
    answer = effect(padded, weights="w", exclude=["w"])
    assert answer.interval == pytest.approx(first.interval)
    assert "50 rows" in notice_of(answer, "dropped").text


@pytest.mark.parametrize(
    ("weight", "message"),
    [(-1, "holds -1 on row 3"), (np.nan, "no weight on row 3"), ("heavy", "'w'")],
)
def test_a_wrong_weight_is_refused(weight, message):
    table = weighted().astype({"w": object})
    table.loc[3, "w"] = weight
    with pytest.raises(ValueError, match=message):
        effect(table, weights="w")
