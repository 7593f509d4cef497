"""Time to event and panels, each with subgroups, sampling weights and a ratio."""

import numpy as np
import pandas as pd
import pytest
from questions import covers, policy

import losam

N = 4000
HAZARDS = np.array([[0.10, 0.05], [0.20, 0.20]])  # by subgroup, and then by treatment
RISKS = 1 - np.exp(-5 * HAZARDS)


@pytest.fixture(scope="module")
def followed():
    """The subgroup confounds, drives censoring, and is three quarters of the population at 1."""
    rng = np.random.default_rng(0)
    g = rng.integers(2, size=N)
    t = 1 * (rng.random(N) < 0.3 + 0.4 * g)
    event, censoring = rng.exponential(1 / HAZARDS[g, t]), rng.exponential(20 - 10 * g)
    columns = {"g": g, "t": t, "y": event < censoring, "w": 1 + 2 * g}
    return pd.DataFrame(columns).assign(span=np.minimum(event, censoring))


def contrast(untreated, treated, scale):
    if scale == "odds-ratio":
        return treated / (1 - treated) / (untreated / (1 - untreated))
    return treated / untreated if scale == "ratio" else treated - untreated


@pytest.mark.parametrize("scale", ["difference", "ratio", "odds-ratio"])
@pytest.mark.parametrize("weights", [None, "w"])
def test_time_to_event(followed, weights, scale):
    answer = losam.effect(
        followed,
        "t",
        "y",
        duration="span",
        horizon=5,
        by="g",
        weights=weights,
        scale=scale,
        others="after",
    )
    population = np.array([0.25, 0.75] if weights else [0.5, 0.5])
    assert covers(answer, contrast(*population @ RISKS, scale))
    truths = contrast(*RISKS.T, scale)
    assert (answer.groups["low"] < truths).all() and (truths < answer.groups["high"]).all()
    assert answer.groups["high"][0] < truths[1]


@pytest.fixture(scope="module", params=["stays on", "switches"])
def panel(request):
    """The effect is 1 in even firms and 3 in odd ones, which have three times the weight."""
    rng = np.random.default_rng(0)
    table = policy([3, 3, 99, 99] * 50)
    if request.param == "switches":
        table["t"] = rng.integers(2, size=len(table))
    table["g"] = table["firm"] % 2
    table["untreated"] = 10 + table["firm"] % 5 + np.sin(table["year"])
    table["y"] = table.eval("untreated + t * (1 + 2 * g)") + rng.normal(0, 0.5, len(table))
    return table.assign(w=1 + 2 * table["g"]), request.param == "stays on"


@pytest.mark.parametrize("scale", ["difference", "ratio"])
@pytest.mark.parametrize("weights", [None, "w"])
def test_a_panel(panel, weights, scale):
    table, stays_on = panel
    answer = losam.effect(
        table,
        "t",
        "y",
        unit="firm",
        time="year",
        by="g",
        weights=weights,
        scale=scale,
        others="after",
    )

    def truth(rows):
        rows = rows.query("t == 1") if stays_on else rows
        outcomes = rows["untreated"], rows.eval("untreated + 1 + 2 * g")
        return contrast(*np.average(outcomes, axis=1, weights=weights and rows[weights]), scale)

    assert answer.estimate == pytest.approx(truth(table), abs=3 * answer.standard_error)
    truths = [truth(rows) for _, rows in table.groupby("g")]
    widths = answer.groups["high"] - answer.groups["low"]
    assert (abs(answer.groups["estimate"] - truths) < widths).all()
    assert answer.groups["high"][0] < answer.groups["low"][1]
