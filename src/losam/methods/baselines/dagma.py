"""A topological sort of the graph that the dagma package's DagmaLinear fits.

Model: x_j = Σ b_ij x_i + ε_j, with equal noise variances (Bello, Aragam and Ravikumar, NeurIPS
2022).
"""

import io
from contextlib import redirect_stderr

import networkx as nx
import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional
from losam.methods.result import Ordering


def fit(X: Floats, seed: int) -> Ordering:
    """The causal order of the (n, d) data."""
    model = optional("dagma.linear").DagmaLinear(loss_type="l2")
    # It centres its input in place, and edits its default `s`, so both are passed as copies.
    with redirect_stderr(io.StringIO()):  # its progress bar
        weights = np.abs(model.fit(X.copy(), s=[1.0, 0.9, 0.8, 0.7, 0.6]))
    graph = nx.from_numpy_array(weights, create_using=nx.DiGraph)
    while not nx.is_directed_acyclic_graph(graph):  # its constraint holds only approximately
        graph.remove_edge(*min(nx.find_cycle(graph), key=lambda edge: weights[edge]))
    priority = np.random.default_rng(seed).permutation(X.shape[1])
    return Ordering(list(nx.lexicographical_topological_sort(graph, key=priority.__getitem__)))
