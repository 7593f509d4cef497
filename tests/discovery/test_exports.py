"""What other programs are handed must not mislead them."""

import re
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from samples import frame

import losam

STRING = r'"((?:[^"\\]|\\"|\\(?!"))*)"'  # as dagitty's grammar has it


def parsed(text):
    return nx.DiGraph(re.findall(f"^{STRING} -> {STRING}", text, re.MULTILINE))


def test_with_lags_the_dagitty_graph_shows_what_to_adjust_for():
    z, x, y = np.random.default_rng(0).uniform(-1, 1, (3, 1500))
    x += 1.5 * z
    y[1:] += 0.5 * x[:-1] + 1.5 * z[:-1]
    graph = parsed(losam.discover(pd.DataFrame({"z": z, "x": x, "y": y}), lags=1).dagitty)
    assert nx.is_directed_acyclic_graph(graph) and graph.has_edge("x (lag 2)", "y (lag 1)")
    graph.remove_edge("x (lag 1)", "y")
    assert not nx.is_d_separator(graph, "x (lag 1)", "y", set())
    assert nx.is_d_separator(graph, "x (lag 1)", "y", {"z (lag 1)"})


@pytest.mark.parametrize("name", ["a\\", 'a"b', "a\\b"])
def test_any_name_is_one_string_to_dagitty(name):
    graph = parsed(losam.discover(frame().rename(columns={"start": name})).dagitty)
    assert {node.replace('\\"', '"').strip() for node in graph} == {name, "middle", "end"}


def test_a_two_way_pair_is_a_node_in_the_graph_with_hidden_causes_alone():
    hidden, u, v, a, b = np.random.default_rng(0).uniform(-1, 1, (5, 1000))
    table = {"u": u, "v": v, "a": u + hidden + 0.4 * a, "b": v + hidden + 0.4 * b}
    found = losam.discover(pd.DataFrame(table))
    graph, node = found.graph_with_hidden_causes, "hidden cause of a and b"
    assert set(graph.edges) - set(found.graph.edges) == {(node, "a"), (node, "b")}
    assert graph.nodes[node] == {"observed": "no"} and set(found.graph) == set(table)


@pytest.mark.skipif(sys.version_info >= (3, 14), reason="DoWhy does not install there")
def test_dowhy_finds_no_back_door_past_a_hidden_cause():
    from dowhy import CausalModel

    hidden, u, v, a, b = np.random.default_rng(0).uniform(-1, 1, (5, 1000))
    table = pd.DataFrame({"u": u, "v": v, "a": u + hidden + 0.4 * a, "b": v + hidden + 0.4 * b})
    graph = losam.discover(table).graph_with_hidden_causes
    graph.add_edge("a", "b")
    with pytest.warns(UserWarning, match="unobserved"):
        estimand = CausalModel(table, "a", "b", graph=graph).identify_effect()
    assert estimand.estimands["backdoor"] is None


def test_graphml_has_a_two_way_pair_as_that_node_and_each_key_once(tmp_path):
    hidden, u, v, a, b = np.random.default_rng(0).uniform(-1, 1, (5, 1000))
    table = {"u": u, "v": v, "a": u + hidden + 0.4 * a, "b": v + hidden + 0.4 * b}
    losam.discover(pd.DataFrame(table)).save(tmp_path)
    assert set(nx.read_graphml(tmp_path / "graph.graphml")["hidden cause of a and b"]) == {"a", "b"}
    assert (tmp_path / "graph.graphml").read_text().count('attr.name="margin"') == 1


def test_graphml_with_lags_repeats_no_id(tmp_path):
    x = np.random.default_rng(0).uniform(-1, 1, (400, 2))
    for step in range(2, 400):
        x[step] += [0.6 * x[step - 1, 0], x[step - 1, 0] + x[step - 2, 0]]
    found = losam.discover(x, lags=2)
    found.save(tmp_path)
    ids = re.findall(r'<edge [^>]*id="([^"]*)"', (tmp_path / "graph.graphml").read_text())
    assert len(set(ids)) == len(found.edges) >= 3


def test_dagitty_gets_none_of_the_names_that_it_refuses():
    a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 200))
    text = losam.discover(pd.DataFrame({"node": a, "graph": a + b, "node_": c})).dagitty
    assert set(re.findall(r'^"(\w+)"$', text, re.MULTILINE)) == {"node__", "graph_", "node_"}
