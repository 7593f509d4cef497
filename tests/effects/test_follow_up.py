"""The risk by a horizon, with censoring."""

import numpy as np
import pandas as pd
import pytest
from questions import case, covers, warning_kinds
from statsmodels.duration.survfunc import SurvfuncRight

import losam
from losam.effects.estimators.scores import censoring_pseudo_outcomes


def followed(n=500):
    rng = np.random.default_rng(0)
    t = np.arange(n) % 2
    event, lost = np.ceil(rng.exponential([[20], [25]], (2, n)) * [1 + t, 1 - t / 2])
    return pd.DataFrame({"t": t, "y": 1 * (event <= lost), "months": np.minimum(event, lost)})


def risk(table, **options):
    return losam.effect(table, "t", "y", **{"duration": "months", "horizon": 18} | options)


def test_the_stand_in_by_hand():
    hazard = np.array([[0.1, 0.2, 0.5]] * 3)
    followed = np.array([[1, 0.8, 0.5]] * 3)
    at_risk = np.array([[1, 1, 0], [1, 0, 0], [1, 1, 1]], bool)
    events = np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]], bool)
    # The usual form: the weighted outcome, and Q dM / G for the censoring after each interval.
    later_risks = np.array([1 - 0.8 * 0.5, 0.5])
    losses = np.array([0.2, 1 - 0.5 / 0.8])
    martingales = np.array([[-losses[0], 0], [1 - losses[0], 0], -losses])
    expected = [1 / 0.8, 0, 0] + martingales @ (later_risks / [0.8, 0.5])
    found = censoring_pseudo_outcomes(at_risk, events, hazard, followed)
    np.testing.assert_allclose(found[:, -1], expected)
    never_lost = censoring_pseudo_outcomes(at_risk, events, hazard, np.ones((3, 3)))
    np.testing.assert_allclose(never_lost[[0, 2]], [[0, 1, 1], [0, 0, 0]], atol=1e-12)


def test_people_who_leave_for_reasons_that_the_columns_show():
    answer, truth = case("censored")
    assert covers(answer, truth) and not answer.warnings and "up to months = 24" in repr(answer)


def test_with_nothing_to_adjust_for_it_is_kaplan_meier_with_greenwoods_error():
    table = followed()
    answer = risk(table)
    variance = 0
    for value, arm in table.groupby("t"):
        oracle = SurvfuncRight(arm["months"], arm["y"])
        curve = [row for row in answer._record.tables.risks if row.value == str(value)][1:]
        places = np.searchsorted(oracle.surv_times, [row.time for row in curve], "right") - 1
        risks = [row.risk for row in curve]
        np.testing.assert_allclose(risks, 1 - oracle.surv_prob[places], atol=1e-6)
        assert curve[-1].time == 18 and risks[-1] == answer.means["mean"][value]
        at_risk = dict(zip(answer._record.tables.risks, answer._record.tables.at_risk, strict=True))
        assert at_risk[curve[-1]] == np.sum(arm["months"] >= 18)
        variance += oracle.surv_prob_se[places[-1]] ** 2
    assert answer.standard_error == pytest.approx(variance**0.5, rel=0.03)


def test_with_no_one_lost_it_is_the_plain_risk():
    table = followed()
    table["months"] = table["months"].where(table["y"] == 1, 99)
    plain = table.eval("y = y * (months <= 18)").drop(columns="months")
    expected = losam.effect(plain, "t", "y")
    assert risk(table).interval == pytest.approx(expected.interval)


@pytest.mark.parametrize(
    ("labels", "is_clear"),
    [(("living", "dead"), True), (("survived", "died"), True), ((1, 2), False)],
)
def test_the_event_is_told_by_its_label(labels, is_clear):
    table = followed()
    answer = risk(table.assign(y=np.take(labels, table["y"])))
    assert answer.estimate == pytest.approx(
        risk(table).estimate if is_clear else np.nan, nan_ok=True
    )
    assert ("event_guessed" in warning_kinds(answer)) != is_clear


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"horizon": 500}, "past the follow-up: the longest 'months' is"),
        ({"horizon": None}, "duration and horizon go together"),
        ({"horizon": 0}, "no row has had the event by"),
        ({"horizon": "soon"}, "'soon' is none"),
        ({"duration": "y"}, "both outcome and duration"),
        ({"duration": "month"}, "did you mean 'months'"),
        ({"unit": "u", "time": "v"}, "duration does not combine with time"),
    ],
)
def test_a_wrong_question_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        risk(followed(), **options)


def test_a_horizon_past_one_arms_follow_up_is_refused():
    table = followed()
    table.loc[(table["t"] == 1) & (table["months"] > 12), ["months", "y"]] = 12, 0
    with pytest.raises(ValueError, match="rows with 't' at 1, whose longest 'months' is 12"):
        risk(table)


def test_the_benchmark_bound_is_that_of_the_uncensored_study():
    rng = np.random.default_rng(0)
    z = rng.normal(size=4000)
    t = rng.random(4000) < 1 / (1 + np.exp(-z))
    event = 30 * rng.exponential(np.exp(0.5 * t - 0.5 * z))
    censoring = 40 * rng.exponential(np.exp(-0.5 * z))
    table = pd.DataFrame({"z": z, "t": t, "y": event < 24})
    whole = losam.effect(table, "t", "y", before=["z"])
    table = table.assign(y=event < censoring, months=np.minimum(event, censoring))
    censored = losam.effect(table, "t", "y", before=["z"], duration="months", horizon=24)
    first, second = (
        answer._record.sensitivity.benchmark_bound.estimate - answer.estimate
        for answer in (whole, censored)
    )
    assert second == pytest.approx(first, rel=0.2)
