"""Tables as they are measured: those of tests/cases, and fresh draws of each kind."""

import numpy as np
import pandas as pd
import pytest
from questions import warning_kinds
from troubles import CASES, EDGES, abc, draw

import losam
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.metrics.accuracy import retrieval

OPTIONS = {
    "set-by-hand": {"intervened": "set"},
    "panel": {"lags": 2, "time": "week", "unit": "shop"},
    "own-levels": {"unit": "person"},
    "own-levels-lagged": {"unit": "person", "time": "visit", "lags": 1},
    "seasonal": {"time": "when", "lags": 2},
    "trending": {"time": "when", "lags": 2},
    "frequency-rows": {"counts": "count"},
    "region-na": {"not_missing": ["NA"]},
    "thousands": {"decimal": "."},
}


def arrows(found):
    return set(found.edges.filter(["cause", "effect", "lag"]).itertuples(index=False, name=None))


def test_a_caused_category_has_its_links_and_no_wrong_arrow_is_decided():
    """Its cause's link is often guessed the wrong way round, so it is not exact 8 times in 10."""
    true = EDGES["dummy-effect"]
    assert arrows(losam.discover(CASES / "dummy-effect.csv")) == true
    for seed in range(200, 210):
        found = losam.discover(draw("dummy-effect", seed))
        assert set(map(frozenset, arrows(found))) == set(map(frozenset, true))
        wrong = arrows(found) - true
        assert all(found.graph.edges[edge]["verdict"] == "undecided" for edge in wrong)


@pytest.mark.parametrize("name", [name for name in EDGES if name != "dummy-effect"])
def test_the_file_and_eight_in_ten_fresh_draws_are_exact(name):
    options = OPTIONS.get(name, {})

    def is_exact(table):
        """Edges from a variable's own past count only where some are listed."""
        found, listed = arrows(losam.discover(table, **options)), EDGES[name]
        own_past = any(edge[0] == edge[1] for edge in listed)
        return {edge for edge in found if own_past or edge[0] != edge[1]} == listed

    assert is_exact(CASES / f"{name}.csv")
    exact = 0
    for seed in range(200, 210):
        exact += is_exact(draw(name, seed))
        if exact == 8:
            break
    assert exact == 8


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("typo", "outliers and left out of the fits: 'b' on line 19"),
        ("zero-row", "line 7, with 0 in every cell"),
        ("sentinel-cells", "-999 stands apart from the other values of 'c', in 20 rows"),
        ("repeated-rows", "800 of 1,000 rows were repeated"),
    ],
)
def test_dirt_is_named(name, words):
    assert any(words in note for note in losam.discover(CASES / f"{name}.csv").notes)


def test_the_estimator_shrugs_off_dirt_too():
    for name in ("typo", "zero-row", "sentinel-cells"):
        table = pd.read_csv(CASES / f"{name}.csv")
        A = losam.LoSAM(refine=True).fit(table).adjacency_matrix_
        assert {(table.columns[i], table.columns[j]) for i, j in np.argwhere(A)} == EDGES[name]


def test_a_rare_cause_with_a_huge_effect_is_no_error():
    rng = np.random.default_rng(0)
    rare = np.arange(1000) < 8
    found = losam.discover(pd.DataFrame({"rare": rare, "y": 50 * rare + rng.normal(size=1000)}))
    assert len(found.edges) == 1
    assert "outliers" not in [notice.kind for notice in found.notices]


def test_spread_is_named_and_orients_the_pair():
    rng = np.random.default_rng(0)
    dose = rng.uniform(1, 5, 1000)
    found = losam.discover(
        pd.DataFrame({"y": -dose + (dose - 0.5) * rng.normal(size=1000), "dose": dose})
    )
    assert arrows(found) == {("dose", "y")}
    assert found.edges["slope"][0] == pytest.approx(-1, abs=0.2)
    assert found._findings.models[0].endswith("its spread grows with dose.")


def test_slopes_are_in_the_users_units_or_empty():
    table = abc(np.random.default_rng(0)).assign(a=lambda t: -1000 * t.a)
    edges = losam.discover(table).edges.set_index("effect")
    assert list(edges.reset_index()) == [
        "effect",
        "cause",
        "strength",
        "shape",
        "confidence",
        "slope",
        "link",
        "direction",
        "verdict",
        "margin",
    ]
    assert edges["slope"]["b"] == pytest.approx(-0.8 / 1000, rel=0.06)
    assert np.isnan(edges["slope"]["c"])
    assert edges["link"].min() > 0.9


def test_linear_gaussian_pairs_are_undecided():
    for seed in range(8):
        x, noise = np.random.default_rng(seed).normal(size=(2, 500))
        found = losam.discover(np.column_stack([x, x + noise]))
        assert found.edges["confidence"][0] < 0.9
        assert found.edges["verdict"][0] == "undecided"


@pytest.mark.parametrize("law", ["uniform", "yes/no"])
def test_the_gaussian_warning_spares_other_laws(law):
    for seed in range(10):
        x, noise = np.random.default_rng(seed).random((2, 100))
        x = x if law == "uniform" else 1.0 * (x < 0.5)
        assert "linear_gaussian" not in warning_kinds(
            losam.discover(np.column_stack([x, x + noise]))
        )


def test_a_hidden_cause_gives_no_sure_arrow_and_is_drawn_where_it_is_detected(tmp_path):
    listed = []
    for seed in range(10):
        hidden, a, b = np.random.default_rng(seed).uniform(-1, 1, (3, 1000))
        found = losam.discover(
            pd.DataFrame({"a": hidden + 0.5 * a, "b": 2 * hidden**2 + hidden + 0.5 * b})
        )
        assert warning_kinds(found) & {
            "bidirected",
            "residual_on_residual",
            "residual_on_cause",
            "spread",
        }
        listed += [found] * (found.confounded == [("a", "b")])
    assert all((found.edges["verdict"] == "undecided").all() for found in listed)
    assert len(listed) >= 3  # in the other draws it passes for a varying spread
    listed[0].save(tmp_path)
    assert (tmp_path / "confounded.csv").read_text() == "first,second\na,b\n"
    assert "may share a hidden cause" in (tmp_path / "graph.svg").read_text()


def test_a_fifth_of_the_cells_missing():
    scores = []
    for seed in range(3):
        sample = simulate_measured(rng := np.random.default_rng(seed), "plain", d=6)
        found = losam.discover(np.where(rng.random(sample.X.shape) < 0.2, np.nan, sample.X))
        A = np.zeros((6, 6))
        A[found.edges["cause"], found.edges["effect"]] = 1
        scores.append(retrieval(sample.truth, A)[2])
        assert "missing" not in warning_kinds(found)
    assert np.mean(scores) >= 0.9


def test_missing_by_another_column_is_a_warning():
    table = abc(np.random.default_rng(0))
    found = losam.discover(table.assign(other=table.other.mask(table.a > 12)))
    assert any("whether other is missing depends on a" in warning for warning in found.warnings)
    assert arrows(found) == {("a", "b"), ("b", "c")}


def test_a_shift_orients_a_linear_gaussian_pair():
    for pushed in "ab":
        rng = np.random.default_rng(0)
        which = rng.choice(["", f"{pushed}:low", f"{pushed}:high"], 900)
        push = 2.0 * np.char.endswith(which, "high") - np.char.endswith(which, "low")
        a = rng.normal(size=900) + push * (pushed == "a")
        b = a + rng.normal(size=900) + push * (pushed == "b")
        found = losam.discover(pd.DataFrame({"b": b, "a": a, "how": which}), shifted="how")
        assert (arrows(found), found.order) == ({("a", "b")}, ["a", "b"])
        assert found.edges["verdict"][0] == "decided"


def test_lags_reach_every_export(tmp_path):
    known = losam.Knowledge(roots=["ads"], outcomes=["returns"])
    found = losam.discover(CASES / "panel.csv", **OPTIONS["panel"], knowledge=known, stability=2)
    assert list(found.edges)[4:8] == ["stability", "confidence", "slope", "lag"]
    assert set(found.edges.query("lag > 0")["verdict"]) == {"given"}
    assert set(found.graph.edges(data="lag")) == EDGES["panel"]
    found.save(tmp_path)
    assert '"ads" -> "ads" [label="lag 1, 100%"]' in (tmp_path / "graph.dot").read_text()
    assert "ads (lag 1)" in (tmp_path / "graph.svg").read_text()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("text-category", "categories .'grade', 'soil'"),
        ("set-by-hand", "intervened"),
        ("panel", "lags"),
    ],
)
def test_other_methods_refuse_by_name(name, words):
    with pytest.raises(ValueError, match=f"cam cannot honour {words}"):
        losam.discover(CASES / f"{name}.csv", method="cam", **OPTIONS.get(name, {}))


def test_labels_stay_text_on_the_page(tmp_path, browser_page):
    """Levels reach the page's text in a caption, and in the note on those that differ in case."""
    script = "<script>alert(1)</script>"
    table = draw("dummy-effect", 0)
    plan = np.select([table.plan_basic, table.plan_plus], [script, script.upper()], r"<b>$\frac{$")
    known = losam.Knowledge(roots=["age"])
    losam.discover(table[["age", "bill"]].assign(plan=plan), knowledge=known).save(tmp_path)
    browser_page.goto((tmp_path / "report.html").as_uri())
    assert "the curve is the probability of <" in browser_page.inner_text(".curves")
    assert script in browser_page.inner_text("body")
    assert not browser_page.locator("small b, small script, td script").count()
    assert not browser_page.problems
