"""Which arrows are decided, hidden causes, and what the user can do about the rest."""

import io
import re
import shlex
from contextlib import chdir

import numpy as np
import pandas as pd
import pytest
from samples import frame
from troubles import CASES, draw

import losam
from losam.cli import main
from losam.evaluation.datasets.measured import simulate_measured
from losam.methods.refined.calibration import AGREED_DIRECTION

ODD = ["it's $HOME; `id`", "-a, b", "</script><img src=x onerror=alert(1)>"]


def gaussian_chain(names=("a", "b", "c"), n=600):
    return pd.DataFrame(np.random.default_rng(0).normal(size=(n, 3)).cumsum(axis=1), columns=names)


def farm_and_chain():
    """Three arrows that the data show plainly, and two links whose direction no data can show."""
    return pd.read_csv(CASES / "farm.csv").join(gaussian_chain())


def test_the_chances_multiply_and_the_verdict_follows_them():
    edges = losam.discover(farm_and_chain()).edges
    np.testing.assert_allclose(edges["confidence"], edges["link"] * edges["direction"], atol=0.015)
    assert set(edges.query("verdict == 'decided'")["effect"]) == {"size", "price"}
    assert list(edges["verdict"]).count("undecided") == 2


def test_an_undecided_link_has_no_arrowhead_and_every_export_has_its_verdict(tmp_path):
    found = losam.discover(farm_and_chain())
    found.save(tmp_path)
    svg = (tmp_path / "graph.svg").read_text()
    assert (svg.count('id="link-'), svg.count('id="head-')) == (5, 3)
    assert (tmp_path / "graph.dot").read_text().count("dir=none") == 2
    for name in ("edges.csv", "graph.graphml", "graph.dot", "graph.dagitty", "record.json"):
        assert (tmp_path / name).read_text().count("undecided") >= 2
    assert '"size" -> "price" [verdict="decided"]' in found.dagitty
    assert "5 links: 3 decided, 2 undecided" in found._repr_html_()


def test_the_terminal_opens_with_the_counts(capsys):
    assert not main(["discover", str(CASES / "farm.csv")])
    assert capsys.readouterr().err.startswith("3 links: 3 decided, 0 undecided\n")


@pytest.mark.parametrize(
    ("n", "options"), [(300, {}), (300, {"stability": 2}), (300, {"method": "nogam"}), (4500, {})]
)
def test_the_order_of_the_rows_changes_nothing(n, options):
    table = pd.DataFrame(simulate_measured(np.random.default_rng(1), d=5, n=n).X.round(1))
    first, second = (
        losam.discover(t, **options) for t in (table, table.sample(frac=1, random_state=0))
    )
    assert len(first.edges)
    pd.testing.assert_frame_equal(first.edges, second.edges)
    assert first.order == second.order


def test_the_three_ways_in_are_one_method_and_no_edge_is_turned():
    for seed in range(4):
        X = simulate_measured(np.random.default_rng(seed), "gaussian-network", d=6, n=300).X
        model, alone = (
            losam.LoSAM(refine=True, directions=d).fit(X) for d in ("evidence", "likelihood")
        )
        assert set(losam.discover(X).graph.edges) == set(
            map(tuple, np.argwhere(model.adjacency_matrix_))
        )
        assert model.causal_order_ == losam.causal_order(X, "losam-refined")
        assert alone.causal_order_ == losam.causal_order(X, "likelihood-refined")
        assert np.all(model.adjacency_matrix_ <= alone.adjacency_matrix_)


def test_the_direction_is_a_rising_curve_of_the_margin_unless_a_half_disputes_it():
    edges = losam.discover(farm_and_chain()).edges
    odds = (1 + edges["margin"] / AGREED_DIRECTION[0]) ** AGREED_DIRECTION[1]
    lowered = odds / (1 + odds) - edges["direction"]
    assert lowered.min() > -0.01 and lowered[edges["margin"] < 50].max() < 0.01
    assert (
        edges["direction"][edges["verdict"] == "decided"].min()
        >= edges["direction"][edges["verdict"] == "undecided"].max()
    )


def test_forty_rows_decide_nothing_and_draw_a_warning():
    found = losam.discover(pd.read_csv(CASES / "farm.csv")[:40])
    assert set(found.edges["verdict"]) == {"undecided"}
    assert found.notices[0].kind == "few_rows"


def test_a_rounded_gaussian_effect_is_near_a_toss():
    assert losam.discover(CASES / "rounded-effect.csv").edges["direction"].item() < 0.65


def test_stability_removes_no_link():
    table = gaussian_chain(n=200)
    for seed in range(4):
        plain, halved = (losam.discover(table, stability=k, random_state=seed) for k in (0, 1))
        assert set(plain.graph.edges) == set(halved.graph.edges)


def test_columns_with_no_row_in_common_are_named():
    found = losam.discover(CASES / "separate-waves.csv")
    assert found.graph.has_edge("mass", "price")
    assert any("could not be compared: 'light' and 'price'" in note for note in found.notes)


def test_links_that_knowledge_changes_and_that_the_graph_lacks_are_named():
    known = losam.Knowledge(forbidden=[("size", "price"), ("price", "size")])
    warnings = " ".join(losam.discover(CASES / "farm.csv", knowledge=known).warnings)
    assert re.search(r"gained .*price", warnings) and "lost size – price" not in warnings
    assert re.search(r"(no link|still dependent).*price and size", warnings)


def test_a_shared_cause_that_explains_a_pair_better_takes_its_arrow(tmp_path):
    dropped = []
    for seed in range(5):
        hidden, u, v, a, b = np.random.default_rng(seed).uniform(-1, 1, (5, 1000))
        table = {"u": u, "v": v, "a": u + hidden + 0.4 * a, "b": v + hidden + 0.4 * b}
        found = losam.discover(pd.DataFrame(table))
        exact = set(found.graph.edges) == {("u", "a"), ("v", "b")}
        dropped += [found] * (exact and found.confounded == [("a", "b")])
    assert len(dropped) >= 4
    assert '"a" <-> "b"' in dropped[0].dagitty
    dropped[0].save(tmp_path)
    assert "with two heads" in (tmp_path / "graph.svg").read_text()


def test_five_levels_alone_raise_no_hidden_cause():
    for seed in range(5):
        a, b, c, d = np.random.default_rng(seed).uniform(-1, 1, (4, 1000))
        middle = a + 0.5 * b
        steps = np.digitize(middle, np.quantile(middle, [0.2, 0.4, 0.6, 0.8]))
        assert not losam.discover(np.c_[a, steps, middle + 2 * c, d]).confounded


def test_notes_offer_the_next_step_and_names_change_no_edge():
    table = draw("farm", 0)
    plain, named = (losam.discover(t) for t in (table, table.rename(columns={"size": "Age"})))
    assert named.edges.replace("Age", "size").equals(plain.edges)
    assert any(
        "nothing here causes 'Age'" in note and "roots=['Age']" in note for note in named.notes
    )
    assert any(
        "to settle 2 of the 2" in n and "of 'b'" in n
        for n in losam.discover(gaussian_chain()).notes
    )


@pytest.mark.parametrize(
    ("knowledge", "words"),
    [
        ({"tiers": [["price"], ["size"], ["feed", "light"]]}, "'price' is in tier 1"),
        ({"roots": ["size"]}, "'size' is given as a root"),
        ({"forbidden": [("size", "price")]}, "size → price, though it is forbidden"),
        ({"required": [("price", "size")]}, "the reverse is required"),
        ({"tiers": [["feed", "light"], ["size"], ["price"]], "outcomes": ["price"]}, None),
    ],
)
def test_knowledge_that_the_data_oppose_is_obeyed_with_a_warning(knowledge, words):
    found = losam.discover(CASES / "farm.csv", knowledge=losam.Knowledge(**knowledge))
    if words:
        assert any(words in warning for warning in found.warnings)
        assert not {("feed", "size"), ("size", "price")} <= set(found.graph.edges)
    else:
        assert not found.warnings
        assert set(found.edges["verdict"]) == {"given"}


def test_tiers_in_the_page_give_a_command_and_a_call_that_settle_the_links(
    tmp_path, browser_page, capsys
):
    gaussian_chain(ODD).assign(note=1).to_csv(file := tmp_path / "my table.csv", index=False)
    assert not main(["discover", str(file), "--exclude", "note", "-o", str(tmp_path / "out")])
    capsys.readouterr()
    browser_page.goto((tmp_path / "out/report.html").as_uri())
    assert browser_page.inner_text(".headline") == "2 links: 0 decided, 2 undecided"
    for column, tier in ((0, 1), (1, 1), (2, 4)):
        browser_page.check(f"input[name=column-{column}][value='{tier}']")
    assert browser_page.inner_text("#settled").startswith(f"{ODD[1]} → {ODD[2]}")
    assert "settles 1 of the 2" in browser_page.inner_text("#settled-count")
    browser_page.click("button[data-copies=command]")
    command = browser_page.evaluate("getSelection().toString()")
    browser_page.wait_for_selector("button:text('Copied')")
    with chdir(tmp_path):
        assert not main(shlex.split(command)[1:])
        called = eval(browser_page.inner_text("#python")).edges
    assert "1 given" in (tmp_path / "out/report.html").read_text("utf-8")
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    for edges in (printed, called):
        assert edges.query("verdict == 'given'")["effect"].tolist() == [ODD[2]]
    browser_page.fill("#search", "HOME")
    assert browser_page.locator("#links tr:visible").count() == 2
    assert not browser_page.problems


def test_letters_that_no_font_has_are_named(tmp_path, monkeypatch):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    found = losam.discover(frame().rename(columns={"end": "龘"}))
    with pytest.warns(UserWarning, match="no installed font has letters such as 龘.*Noto"):
        found.save(tmp_path)
