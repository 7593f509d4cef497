"""The check of a user's graph, beside local independence tests.

Each true graph is checked as it is, with two edges dropped, and with two false edges added.
"""

import time

import networkx as nx
import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from public import GRAPHS, data_folder, frame_of, graph_sample
from scipy.special import ndtr

import losam
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.sample import Sample

FIRST_SEED = 90_000
TABLES = 30
CHANGED = 2  # edges
ALPHA = 0.05  # of the independence tests, with Bonferroni's rule for missing links
Objections = dict[frozenset, str]


def by_losam(sample: Sample, graph: nx.DiGraph) -> Objections:
    review = losam.discover(frame_of(sample), graph=graph, as_is=True).review
    rows = review[review["finding"] != "supported"]
    return {frozenset((row.cause, row.effect)): row.finding for row in rows.itertuples()}


def by_independence_tests(sample: Sample, graph: nx.DiGraph) -> Objections:
    """Fisher's z test of each variable and each earlier one, given its other parents."""
    correlation = pd.DataFrame(sample.X).corr().to_numpy()
    order = list(nx.topological_sort(graph))
    pairs = [(i, j) for k, j in enumerate(order) for i in order[:k]]
    objections = {}
    for i, j in pairs:
        members = [i, j, *(set(graph.predecessors(j)) - {i})]
        precision = np.linalg.pinv(correlation[np.ix_(members, members)])
        partial = precision[0, 1] / np.sqrt(abs(precision[0, 0] * precision[1, 1]))
        z = np.arctanh(min(abs(partial), 0.999)) * np.sqrt(len(sample.X) - len(members) - 1)
        if graph.has_edge(i, j) and 2 * ndtr(-z) > ALPHA:
            objections[frozenset((i, j))] = "unsupported"
        elif not graph.has_edge(i, j) and 2 * ndtr(-z) < ALPHA / len(pairs):
            objections[frozenset((i, j))] = "missing"
    return objections


def outcome_of(sample: Sample, check, rng: Generator) -> list[float]:
    """Return the objections to the truth for ten variables, the shares found, and the seconds."""
    truth = nx.DiGraph(sample.truth)
    order = list(nx.topological_sort(truth))
    absent = [(i, j) for k, j in enumerate(order) for i in order[:k] if not truth.has_edge(i, j)]
    dropped, added = (
        rng.permutation(list(edges))[:CHANGED].tolist() for edges in (truth.edges, absent)
    )
    fewer, more = truth.copy(), truth.copy()
    fewer.remove_edges_from(dropped)
    more.add_edges_from(added)
    start = time.process_time()
    of_truth, of_fewer, of_more = (check(sample, graph) for graph in (truth, fewer, more))
    return [
        10 * len(of_truth) / len(truth),
        np.mean([frozenset(edge) in of_fewer for edge in dropped]),
        np.mean([frozenset(edge) in of_more for edge in added]),
        (time.process_time() - start) / 3,
    ]


def review() -> None:
    cases = {
        "the mixed simulator": [
            simulate_measured(default_rng(FIRST_SEED + k)) for k in range(TABLES)
        ]
    }
    if folder := data_folder():
        cases |= {name: [graph_sample(default_rng(0), folder, name)] for name in GRAPHS}
    table = []
    for method, check in (("losam", by_losam), ("independence tests", by_independence_tests)):
        tasks = [(name, sample) for name, samples in cases.items() for sample in samples]
        runs = Parallel(-1)(
            delayed(outcome_of)(sample, check, default_rng(k))
            for k, (_, sample) in enumerate(tasks)
        )
        means = pd.DataFrame(runs, [name for name, _ in tasks]).groupby(level=0, sort=False).mean()
        table += [[name, method, *row] for name, *row in means.itertuples()]
    header = ["Data", "Method", "Objections to the truth, for ten variables", "Dropped edges found"]
    show("Checks of a graph", [*header, "Added edges found", "CPU seconds"], table)
