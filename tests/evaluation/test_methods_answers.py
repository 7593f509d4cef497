"""Every way in which another person's method may give its answer."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from causallearn.graph.GeneralGraph import GeneralGraph
from causallearn.graph.GraphNode import GraphNode
from samples import ROOT

from losam.evaluation.answers import understood
from losam.evaluation.datasets.benchmark import own_sample
from losam.evaluation.datasets.users_simulator import simulated
from losam.evaluation.external import from_command
from losam.evaluation.printed_answers import graph_in, order_in

GRAPH = np.array([[0, 1, 0], [0, 0, 0], [1, 0, 0]])


@pytest.mark.parametrize(
    "text",
    [
        "2 0 1",
        "[2, 0, 1]",
        "[1] 3 1 2",
        '[1] "x2" "x0"\n[3] "x1"\n',
        '"x"\n3\n1\n2',
        '"","x"\n"1",3\n"2",1\n"3",2',
    ],
)
def test_orders(text):
    assert order_in(text, 3) == [2, 0, 1]


@pytest.mark.parametrize(
    "text",
    [
        "0,1,0\n0,0,0\n1,0,0",
        '"","x0","x1","x2"\n"x0",0,1,0\n"x1",0,0,0\n"x2",1,0,0',
        "   [,1] [,2] [,3]\n[1,] FALSE TRUE FALSE\n[2,] FALSE FALSE FALSE\n[3,] TRUE FALSE FALSE",
        "x0->x1\nx0 <- x2",
        "x0 --> x1\nx2 --> x0",
        "x1 ~ x0\nx0 ~ x2",
        "effect,cause\nx1,x0\nx0,x2",
        "x0 x1\nx2 x0",
        "from,to,weight\nx0,x1,0.3\nx1,x2,0\nx2,x0,-2",
        "x0,x1,1\nx1,x2,0\nx2,x0,1",
        ",x0,x1,x2\nx2,1,0,0\nx0,0,1,0\nx1,0,0,0",
        ",x1,x2,x0\nx2,0,0,1\nx0,1,0,0\nx1,0,0,0",
        "x2,x0,x1\n0,1,0\n0,0,1\n0,0,0",
        ",0,1,2\n2,1,0,0\n0,0,1,0\n1,0,0,0",
        "[[0. 1. 0.]\n [0. 0. 0.]\n [1. 0. 0.]]",
        '"","from","to"\n"1","x0","x1"\n"2","x2","x0"',
    ],
)
def test_graphs(text):
    assert np.array_equal(graph_in(text, 3), GRAPH)


def test_a_graph_as_causal_learn_prints_it():
    nodes = [GraphNode(f"x{k}") for k in range(3)]
    graph = GeneralGraph(nodes)
    for cause, effect in np.argwhere(GRAPH):
        graph.add_directed_edge(nodes[cause], nodes[effect])
    assert np.array_equal(graph_in(str(graph), 3), GRAPH)


@pytest.mark.parametrize(
    "text",
    [
        "x0 o-> x1",
        "x0 -> x1\nx1 => x2",
        "x0 causes x1",
        "x1 <= x0",
        "x0 -> x1 -> x2",
        "X1 --> X2",
        "a,b\nx0,x1",
        "y0,y1\nx0,x1",
        "x0,x1\nx1,x2,0",
        "from,to,keep\nx0,x1,FALSE",
        "from,to,type\nx0,x1,<-",
        "x2,1,0,0\nx0,0,1,0\nx1,0,0,0",
        ",a,b,c\na,0,1,0\nb,0,0,0\nc,1,0,0",
    ],
)
def test_what_could_be_misread_fails(text):
    with pytest.raises(ValueError, match=r"line \d|labels"):
        graph_in(text, 3)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("names", [[0, 1, 2], ["x0", "x1", "x2"]])
def test_a_labelled_matrix_is_read_by_its_labels(names, seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(GRAPH, names, names).iloc[rng.permutation(3), rng.permutation(3)]
    assert np.array_equal(understood(frame, 3, 0).adjacency, GRAPH)
    assert np.array_equal(graph_in(frame.to_csv(), 3), GRAPH)


@pytest.mark.parametrize("as_graph", ["pd.DataFrame(A, [*'ba'], [*'ba'])", "nx.DiGraph(['ab'])"])
def test_a_simulators_graph_is_matched_to_its_columns_by_name(tmp_path, as_graph):
    (path := tmp_path / f"named_{as_graph[:2]}.py").write_text(
        "import networkx as nx, pandas as pd\nA = [[0, 0], [1, 0]]\ndef f(rng):\n"
        "    a = rng.random(50)\n"
        f"    return pd.DataFrame({{'a': a.round(), 'b': a}}), {as_graph}\n"
    )
    sample = simulated(np.random.default_rng(0), f"{path}:f", {})
    ((cause, _),) = np.argwhere(sample.truth)
    assert len(set(sample.X[:, cause])) == 2


def true_edges(folder, text):
    (path := folder / "truth.csv").write_text(text)
    table = ROOT / "docs/examples/greenhouse.csv"
    return own_sample(np.random.default_rng(0), str(table), str(path), None).truth


@pytest.mark.parametrize(
    "text",
    [
        "effect,cause\nharvest,growth",
        "Cause;Effect;Weight\ngrowth;harvest;0,5\npests;harvest;0",
        "growth,harvest,1\npests,harvest,0",
        "note,to,from\nwell known,harvest,growth",
        "growth -> harvest",
    ],
)
def test_a_file_of_true_edges(tmp_path, text):
    (tmp_path / "plain").mkdir()
    assert np.array_equal(
        true_edges(tmp_path, text), true_edges(tmp_path / "plain", "growth,harvest")
    )


@pytest.mark.parametrize("first", ["grwth,harvst", "grwth,harvest", "a,b"])
def test_a_mistyped_first_line_of_true_edges_is_no_header(tmp_path, first):
    with pytest.raises(ValueError, match="line 1"):
        true_edges(tmp_path, f"{first}\npests,harvest")


def test_undirected_and_two_way_edges():
    assert graph_in("x0 -- x1\nx1 <-> x2", 3).tolist() == [[0, 1, 0], [1, 0, 2], [0, 2, 0]]
    assert graph_in("x0 o-o x1\nx1 --- x2", 3).tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    assert graph_in("x2 ~ x0 + x1", 3).tolist() == [[0, 0, 1], [0, 0, 1], [0, 0, 0]]
    with pytest.raises(ValueError, match="line 1"):
        graph_in("1,2", 3)


@pytest.mark.parametrize(
    ("answer", "implied"),
    [
        (0.3 * GRAPH, True),
        (nx.DiGraph(GRAPH), True),
        (([2, 0, 1], GRAPH), False),
        ({"graph": GRAPH}, True),
    ],
)
def test_what_a_function_may_return(answer, implied):
    found = understood(answer, 3, 0)
    assert (found.order, found.adjacency.tolist(), found.implied) == (
        [2, 0, 1],
        GRAPH.tolist(),
        implied,
    )


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (np.zeros((2, 2)), "3 x 3"),
        (np.eye(3), "itself"),
        (GRAPH.T - GRAPH, "marks"),
        (-GRAPH - GRAPH.T, "marks"),
        ({0: 1, 1: 2, 2: 0}, "ranks"),
        (pd.Series([1, 2, 0], ["x0", "x1", "x2"]), "ranks"),
        ({2, 0, 1}, "not a set"),
        ({"order": [2, 0, 1], "adjacency": GRAPH}, "adjacency"),
        (([2, 0, 1], GRAPH.T), "transposed"),
        (pd.DataFrame(GRAPH, [*"abc"], [*"abc"]), "labels"),
        (nx.DiGraph([(1, 2), (3, 1)]), "labels"),
    ],
)
def test_what_it_may_not(answer, message):
    with pytest.raises(ValueError, match=message):
        understood(answer, 3, 0)


def test_a_command_may_write_a_graph():
    method = from_command(["sh", "-c", 'printf "x0,x1\nx2,x0" > "$0"', "{graph}"], {})
    assert np.array_equal(method(np.zeros((5, 3)), 0).adjacency, GRAPH)
