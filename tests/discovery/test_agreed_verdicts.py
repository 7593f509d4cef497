"""An arrow is decided only if independent searches agree on it, and no warning doubts it."""

import os

import numpy as np
import pandas as pd
import pytest
from questions import warning_kinds
from scipy.signal import lfilter

import losam
from losam.discovery.verdicts import DECIDING_MARGIN
from losam.methods.refined import agreement
from losam.methods.refined.calibration import AGREED_DIRECTION
from losam.methods.refined.edge_probabilities import direction_probability

HIGHEST_UNDECIDED = direction_probability(DECIDING_MARGIN + 1, AGREED_DIRECTION)


def parabola():
    x, noise = np.random.default_rng(0).uniform(-1, 1, (2, 600))
    return pd.DataFrame({"x": x, "y": x**2 + 0.2 * noise})


@pytest.mark.parametrize(
    ("nats", "verdict"), [(None, "undecided"), (5, "undecided"), (40, "decided")]
)
def test_one_half_can_dispute_an_arrow(nats, verdict, monkeypatch):
    second = {(1, 0): 100} if nats is None else {(0, 1): nats}
    monkeypatch.setattr(
        agreement, "margins_in_half", lambda design, seed, half: [{(0, 1): 100}, second][half]
    )
    (edge,) = losam.discover(parabola()).edges.itertuples()
    assert edge.verdict == verdict and (edge.direction > HIGHEST_UNDECIDED) == (
        verdict == "decided"
    )


def test_no_half_is_searched_where_nothing_could_be_decided(monkeypatch):
    monkeypatch.delattr(agreement, "random_refined")
    assert (
        len(losam.discover(np.random.default_rng(0).normal(size=(300, 2)).cumsum(axis=1)).edges)
        == 1
    )


def test_workers_give_the_same_margins_and_the_same_edges(monkeypatch):
    alone = losam.discover(parabola()).edges
    assert losam.discover(parabola(), n_jobs=2).edges.equals(alone)
    pool = agreement._pool(1, os.getpid())
    pool.submit(agreement._is_ready).result()  # so that its worker is ready
    monkeypatch.setattr(agreement, "random_refined", None)  # and only it can search
    assert losam.discover(parabola(), n_jobs=2).edges.equals(alone)


def panel(units, steps, memory, level=0.0, trend=0.0, scale=0.0):
    """Each unit's level, trend and scale are shared by the columns. a drives b, and c is apart."""
    rng = np.random.default_rng(0)
    a, b, c = rng.normal(size=(3, units, steps + 20))
    a, c = lfilter([1], [1, -memory], [a, c])
    b = lfilter([1], [1, -memory], b + 0.5 * np.roll(a, 1, axis=1))
    levels, trends, scales = rng.normal(size=(3, units, 1))
    shared = level * levels + trend * trends * np.linspace(-1, 1, steps)
    columns = {
        name: (x[:, 20:] * np.exp(scale * scales) + shared).ravel()
        for name, x in zip("abc", (a, b, c), strict=True)
    }
    unit, time = np.indices((units, steps)).reshape(2, -1)
    return losam.discover(
        pd.DataFrame(columns).assign(unit=unit, time=time), unit="unit", time="time", lags=1
    )


@pytest.mark.parametrize("own", [{"trend": 3}, {"scale": 0.7}])
def test_a_units_own_trend_or_scale_makes_no_link(own):
    edges = panel(12, 80, 0.5, level=2, **own).edges
    assert set(edges["cause"] + edges["effect"]) == {"aa", "ab", "bb", "cc"}


def test_levels_that_few_waves_hide_are_named():
    assert "unit_levels" in warning_kinds(panel(500, 4, 0.4, level=1))
    assert "unit_levels" not in warning_kinds(panel(500, 4, 0.4))


def test_a_link_whose_sign_follows_the_season_is_named():
    wind, noise = np.random.default_rng(0).normal(size=(2, 1000))
    table = pd.DataFrame(
        {"wind": wind, "warmth": noise + 0.8 * np.cos(np.arange(1000) / 58) * np.roll(wind, 1)}
    )
    assert "varying_link" in warning_kinds(losam.discover(table, lags=1))
    steady = table.assign(warmth=noise * np.exp(np.cos(np.arange(1000) / 58)))
    assert "varying_link" not in warning_kinds(losam.discover(steady, lags=1))


def test_nearly_equal_columns_get_no_direction():
    steps = np.random.default_rng(0).uniform(-1, 1, (600, 5)) * [100, 1, 1, 1, 1]
    found = losam.discover(steps.cumsum(axis=1))
    assert "nearly_equal" in warning_kinds(found) and set(found.edges["verdict"]) == {"undecided"}


def test_no_arrow_is_decided_at_a_column_that_is_missing_by_its_effect():
    table = parabola()
    found = losam.discover(table.assign(x=table["x"].mask(table["y"] > 0.6)))
    assert "missing" in warning_kinds(found) and found.edges["verdict"].tolist() == ["undecided"]


def test_a_probability_that_falls_and_rises_is_not_linear():
    x, draw = np.random.default_rng(0).uniform(size=(2, 4000))
    table = pd.DataFrame({"x": x, "y": draw < 0.85 - 0.7 * x + 0.1 * np.sin(4 * np.pi * x)})
    assert (
        losam.discover(table, knowledge=losam.Knowledge(roots=["x"])).edges["shape"][0]
        == "nonlinear"
    )
