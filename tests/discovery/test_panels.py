"""What units and time have in common is no edge, in every kind of column."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from troubles import abc, draw, series

import losam
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


def links(found):
    return {frozenset(edge[:2]) for edge in found.graph.edges if edge[0] != edge[1]}


def mostly(check):
    return sum(bool(check(np.random.default_rng(seed))) for seed in range(5)) >= 4


def mixed_columns(rng, shared):
    """A dose acts on a count. Every column also follows `shared`, and some cells are missing."""
    n = len(shared)
    dose = shared + rng.uniform(-1.5, 1.5, n)
    table = {
        "dose": dose,
        "visits": rng.poisson(np.exp(0.5 + 0.4 * dose + 0.3 * shared)),
        "smokes": rng.random(n) < expit(1.5 * shared),
        "mood": np.array(["low", "fair", "good"])[
            np.digitize(shared + rng.normal(size=n), [-0.5, 0.5])
        ],
        "spend": np.exp(0.7 * shared + 0.3 * rng.normal(size=n)),
    }
    return pd.DataFrame(table).assign(dose=lambda t: t.dose.mask(rng.random(n) < 0.05))


def test_levels_in_columns_of_every_kind():
    def check(rng):
        person = np.arange(900) // 15
        table = mixed_columns(rng, rng.normal(size=60)[person]).assign(person=person)
        return links(losam.discover(table, unit="person")) == {frozenset({"dose", "visits"})}

    assert mostly(check)


def test_daily_and_weekly_cycles_in_columns_of_every_kind():
    def check(rng):
        when = pd.date_range("2024-01-01", periods=1000, freq="h")
        shared = np.sin(when.hour / 24 * 2 * np.pi) + 0.8 * (when.day_of_week >= 5)
        found = losam.discover(mixed_columns(rng, shared.to_numpy()).assign(when=when), time="when")
        return links(found) == {frozenset({"dose", "visits"})} and "weekly cycle" in str(
            found.notes
        )

    assert mostly(check)


def test_a_shock_to_all_units_and_a_column_that_is_constant_within_them():
    rng = np.random.default_rng(0)
    table = draw("own-levels-lagged", 0)
    shock = 2 * rng.normal(size=10)[table.visit]
    table = table.assign(sleep=table.sleep + shock, steps=table.steps - shock)
    table["height"] = table.groupby("person").smog.transform("mean")
    found = losam.discover(table, unit="person", time="visit")
    assert list(found.graph.edges) == [("smog", "pulse")]
    assert found.edges["slope"][0] == pytest.approx(0.8, abs=0.1)
    assert any("nothing is then left of 'height'" in note for note in found.notes)
    kept = losam.discover(table, unit="person", time="visit", keep=["shocks", "trend,cycles"])
    assert {"sleep", "steps"} in links(kept)


@pytest.mark.parametrize("memory", [0.0, 0.6, 1.0])
def test_series_with_no_trend_are_left_alone_even_random_walks(memory):
    for seed in range(10):
        table = series(np.random.default_rng(seed), np.zeros(500), np.arange(500), memory)
        read = table_for_graph(table.drop(columns="river"), ReadOptions(time="when", lags=2))
        np.testing.assert_array_equal(read.values, table[read.names])


def test_units_that_share_nothing_change_nothing():
    table = abc(np.random.default_rng(0))
    with_units = losam.discover(table.assign(who=np.arange(600) // 10), unit="who")
    pd.testing.assert_frame_equal(with_units.edges, losam.discover(table).edges)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: draw("own-levels", 0).assign(person=np.arange(800) // 10), "unit='person'"),
        (lambda: draw("trending", 0), "time='when'"),
        (lambda: draw("seasonal", 0).drop(columns="when").assign(t=np.arange(480)), "time='t'"),
        (lambda: draw("frequency-rows", 0), "counts='count'"),
    ],
)
def test_without_the_option_a_warning_names_it_and_the_column(make, words):
    assert any(words in warning for warning in table_for_graph(make(), ReadOptions()).warnings)


def test_a_variable_can_be_forbidden_its_own_past():
    options = {"lags": 1, "time": "week", "unit": "shop"}
    known = losam.Knowledge(forbidden=[("ads", "ads")], roots=["sales"])
    graph = losam.discover(draw("panel", 0), knowledge=known, **options).graph
    assert not graph.has_edge("ads", "ads")
    assert graph.has_edge("sales", "sales")
