"""Every way in which another person's method may give its answer."""

import networkx as nx
import numpy as np
import pytest

from losam.evaluation.answers import graph_in, order_in, understood
from losam.evaluation.external import from_command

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
        '"","from","to"\n"1","x0","x1"\n"2","x2","x0"',
    ],
)
def test_graphs(text):
    assert np.array_equal(graph_in(text, 3), GRAPH)


def test_undirected_and_two_way_edges():
    assert graph_in("x0 -- x1\nx1 <-> x2", 3).tolist() == [[0, 1, 0], [1, 0, 2], [0, 2, 0]]
    with pytest.raises(ValueError, match="line 1 of the graph"):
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
    [(np.zeros((2, 2)), "3 x 3"), (np.eye(3), "itself"), (GRAPH.T - GRAPH, "marks")],
)
def test_what_it_may_not(answer, message):
    with pytest.raises(ValueError, match=message):
        understood(answer, 3, 0)


def test_a_command_may_write_a_graph():
    method = from_command(["sh", "-c", 'printf "x0,x1\nx2,x0" > "$0"', "{graph}"], {})
    assert np.array_equal(method(np.zeros((5, 3)), 0).adjacency, GRAPH)
