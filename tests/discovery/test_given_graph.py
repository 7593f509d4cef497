"""A user's own graph is read in any usual form, and judged edge by edge."""

import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import losam
from losam.cli import main
from losam.discovery.given_graph import graph_of
from losam.evaluation.datasets.measured import simulate_measured

TRUE = [("a", "b"), ("b", "c"), ("d", "c")]


def table(hidden=0.0):
    a, b, c, d, shared = np.random.default_rng(0).uniform(-1, 1, (5, 800))
    b = a**2 + 0.2 * b
    return pd.DataFrame(
        {"a": a + hidden * shared, "b": b, "c": b + d + 0.5 * c, "d": d + hidden * shared}
    )


def findings(graph, data=None, **options):
    review = losam.discover(table() if data is None else data, graph=graph, **options).review
    return {(row.cause, row.effect): row.finding for row in review.itertuples()}


def test_the_true_graph_draws_no_objection_and_leaves_the_search_as_it_was():
    found = losam.discover(table(), graph=nx.DiGraph(TRUE))
    assert list(found.review) == ["cause", "effect", "finding", "strength"]
    assert found.review["finding"].tolist() == ["supported"] * 3
    alone = losam.discover(table())
    assert found.edges.equals(alone.edges) and alone.review is None
    assert pickle.loads(pickle.dumps(found)).review.equals(found.review)


def test_each_finding():
    found = findings(nx.DiGraph([("b", "a"), ("b", "c"), ("a", "d")]))
    assert sorted(next(iter(found))) == ["c", "d"] and next(iter(found.values())) == "missing"
    assert list(found.items())[1:] == [
        (("a", "d"), "unsupported"),
        (("b", "a"), "reversed"),
        (("b", "c"), "supported"),
    ]


def test_an_arrow_that_the_data_cannot_turn_is_not_called_reversed():
    x, y = np.random.default_rng(0).normal(size=(2, 500)).cumsum(axis=0)
    for edge in ("xy", "yx"):
        assert findings(nx.DiGraph([edge]), pd.DataFrame({"x": x, "y": y})) == {
            tuple(edge): "supported"
        }


@pytest.mark.parametrize(
    "more", ["a <-> d", "u [latent] u -> {a d}", "a -> u -> d; u [unobserved]"]
)
def test_a_declared_hidden_cause_is_no_missing_link(more):
    def missing(text):
        found = findings(f"dag {{ a -> b -> c <- d {text} }}", table(hidden=0.6))
        return [set(edge) for edge, finding in found.items() if finding == "missing"]

    assert {"a", "d"} in missing("") and {"a", "d"} not in missing(more)


@pytest.mark.parametrize(
    "text",
    [
        "cause,effect\na,b\nb,c\nd,c\n",
        "\ufeffTo;From\nb;a\nc;b\nc;d\n",
        "a,b\nb,c\nd,c",
        'dag {\nbb="0,0,1,1"\na [exposure,pos="-1,0"]\na->b\n"b" -> c [pos="1,1"]\nc <- d\n}',
        "// mine\nstrict digraph G { rankdir=LR; node [shape=box]; a -> b; /* c -> a */"
        " subgraph s {b d} -> c }",
        'digraph { b -> a [dir=back]; b -> c [label="x -> y"]; d -> c; }',
    ],
)
def test_each_form_of_text(text, tmp_path):
    (file := tmp_path / "graph").write_text(text, "utf-8")
    assert sorted(graph_of(file).edges()) == TRUE


@pytest.mark.parametrize("lags", [0, 1])
def test_our_own_exports_are_read_back(lags, tmp_path):
    data = table().rename(columns={"a": '=it\\"s, "a"', "b": "node"})
    data["d"] += lags * data["node"].shift(fill_value=0) * 3
    found = losam.discover(data, lags=lags)
    found.save(tmp_path)
    expected = set(found.edges[["cause", "effect"]].itertuples(index=False, name=None))
    for name in ("edges.csv", "graph.dot", "graph.dagitty", "graph.graphml"):
        assert findings(tmp_path / name, data, lags=lags) == dict.fromkeys(expected, "supported")


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.DiGraph(["ab", "bc", "ca"]), "cycle: . → . → . → ."),
        (nx.DiGraph([("a", "bee")]), "'bee'.*latent"),
        (nx.Graph(TRUE), "directed"),
        ("dag { a -- b }", "no direction"),
        ("dag { a -> b", "closing brace"),
    ],
)
def test_a_bad_graph_is_refused(graph, message):
    with pytest.raises(ValueError, match=message):
        losam.discover(table(), graph=graph)


def test_the_command_prints_the_review_and_the_page_draws_it(tmp_path, capsys):
    table().to_csv(data := tmp_path / "in.csv", index=False)
    (graph := tmp_path / "mine.dot").write_text("digraph { a -> b -> c }")
    assert not main(
        ["discover", str(data), "--graph", str(graph), "-j", "1", "-o", str(tmp_path / "out")]
    )
    printed = capsys.readouterr()
    assert pd.read_csv(io.StringIO(printed.out)).equals(pd.read_csv(tmp_path / "out/review.csv"))
    assert printed.err.startswith("your graph: 1 missing link") and "does not prove" in printed.err
    assert "with the findings marked" in (tmp_path / "out/report.html").read_text("utf-8")


def test_an_edge_is_not_unsupported_because_its_family_trained_badly():
    sample = simulate_measured(np.random.default_rng(60_022))
    found = findings(nx.DiGraph(sample.truth), pd.DataFrame(sample.X), as_is=True)
    assert list(found.values()).count("unsupported") <= 1
