"""`losam.discover`: the graph, stability, the checks and the layout."""

import pickle
import pickletools
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from questions import notice_of, warning_kinds
from samples import edges, frame

import losam
from losam.discovery.report.layout import layered


def test_the_graph_has_the_users_names_and_the_curves_their_shapes():
    found = losam.discover(frame(2000))
    assert set(found.graph) == set(found.order) == set(frame())
    assert dict(found.graph.edges.items()).keys() == {("start", "middle"), ("middle", "end")}
    assert list(found.edges["shape"]) == ["nonlinear", "linear"]
    signal, noise = 4 * 4 / 45, 0.4**2 / 3  # the variances of 2 a^2 and of 0.4 b
    assert found.edges["strength"][0] == pytest.approx(signal / (signal + noise), abs=0.02)
    x, fitted = found._findings.sorted_edges[0].curve
    np.testing.assert_allclose(fitted, 2 * x**2, atol=0.15)
    assert found.warnings == []
    assert found.stability is None


def test_stability_is_seeded_and_the_same_in_parallel():
    one, two = (losam.discover(frame(), stability=6, n_jobs=k).stability for k in (1, 2))
    pd.testing.assert_frame_equal(one, two)
    shares = one.set_index(["cause", "effect"])
    assert shares.loc["start", "middle"].tolist() == [1, 1]
    assert (
        shares.loc[("start", "end"), "ancestor_share"] > shares.loc[("start", "end"), "edge_share"]
    )


def test_subsamples_that_fail_are_reported():
    found = losam.discover(frame(100).assign(rare=np.arange(100) == 0), stability=8)
    assert "of 8 subsamples failed" in found.warnings[-1]
    assert "'rare' is constant" in found.warnings[-1]


@pytest.mark.parametrize(
    ("make", "kinds"),
    [
        (
            lambda u, g: [u[0], u[0] + np.where(u[0] > 0, np.sign(g[0]), 0.7 * g[0]) + 0.1 * u[1]],
            {"residual_on_cause"},
        ),
        (
            lambda u, g: [np.sin(3 * u[0]) + 0.3 * u[1], u[0] ** 2 + 0.3 * u[2]],
            {"bidirected", "residual_on_residual"},
        ),
        (lambda u, g: [g[0], g[0] + g[1]], {"linear_gaussian"}),
        (lambda u, g: [g[0].cumsum(), u[1]], {"time_series"}),
    ],
)
def test_each_broken_assumption_is_named(make, kinds):
    rng = np.random.default_rng(0)
    X = np.column_stack(make(rng.uniform(-1, 1, (3, 1000)), rng.normal(size=(3, 1000))))
    assert kinds & warning_kinds(losam.discover(X))


def test_a_hidden_cause_that_passes_for_a_varying_spread_gets_a_caution():
    u = np.random.default_rng(0).uniform(-1, 1, (3, 1000))
    found = losam.discover(np.column_stack([u[0] + 0.3 * u[1], u[0] ** 2 + 0.2 * u[2]]))
    assert notice_of(found, "spread").severity == "detail"


def test_a_method_for_continuous_data_warns_of_few_values():
    X = np.random.default_rng(0).uniform(-1, 1, (300, 2))
    X[:, 0] = np.round(2 * X[:, 0])
    assert "0 (5)" in notice_of(losam.discover(X, method="cam"), "few_values").text


@given(st.integers(0, 10**6))
def test_the_layout_puts_causes_above_effects_and_no_box_on_another(seed):
    rng = np.random.default_rng(seed)
    links, widths = edges(np.triu(rng.random((8, 8)) < 0.3, 1)), rng.uniform(0.5, 2, 8)
    places = layered(range(8), links, widths)[0]
    assert all(places[cause][1] < places[effect][1] for cause, effect in links)
    for a, b in combinations(range(8), 2):
        if places[a][1] == places[b][1]:
            assert abs(places[a][0] - places[b][0]) > (widths[a] + widths[b]) / 2


def test_a_misspelt_keyword_gets_the_nearest_name():
    for wrong, right in (("exlude", "exclude"), ("stabilty", "stability")):
        with pytest.raises(TypeError, match=f"did you mean '{right}'"):
            losam.discover(frame(), **{wrong: 1})


def test_a_discovery_pickles_as_plain_versioned_data():
    found = losam.discover(frame(), stability=2)
    stored = pickle.dumps(found, protocol=2)
    named = {name for op, name, _ in pickletools.genops(stored) if op.name == "GLOBAL"}
    assert {name for name in named if "losam" in name} == {"losam.discovery.result Discovery"}
    pd.testing.assert_frame_equal(pickle.loads(stored).edges, found.edges)
    with pytest.raises(ValueError, match="has format 4"):
        found.__setstate__(found.__getstate__() | {"format": 4})


def test_an_earlier_tier_is_drawn_above_a_later_one_with_no_edge_between_them():
    places = layered(range(4), [(0, 1), (2, 3)], [1] * 4, above=[(1, 2)])[0]
    assert [places[k][1] for k in range(4)] == [0, 1, 2, 3]
