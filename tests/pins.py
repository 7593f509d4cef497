"""Fingerprints of what has no published scores to be held to. `make pin` rewrites them.

Each is a function of nothing that gives a list of numbers.
"""

import json
from functools import partial
from pathlib import Path

import numpy as np

from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.registry import MEASURED_KINDS
from losam.evaluation.datasets.sachs import sachs_subsample
from losam.evaluation.datasets.tuebingen import tuebingen_pair
from losam.methods import registry
from losam.methods.pruning import registry as rules
from losam.numerics.threads import threads
from losam.structure.local_score.additive import AdditiveScore
from losam.structure.local_score.likelihood import LikelihoodScore
from losam.structure.local_score.metadata import Metadata

FILE = Path(__file__).with_name("pins.json")


def table(kind, seed=0, **size):
    return simulate_measured(np.random.default_rng(seed), kind, **{"d": 5, "n": 300} | size)


def moments(sample):
    weights = np.cos(np.arange(sample.X.size)).reshape(sample.X.shape)
    shifted = 0 if sample.shifts is None else np.sum(sample.shifts * weights)
    return [np.nansum(sample.X * weights) + 100, shifted, *np.flatnonzero(sample.truth)]


def method(name, tables=(("plain", 0), ("weak", 1), ("warped", 2)), **size):
    found = []
    for kind, seed in tables:
        X = table(kind, seed, **size).X
        if name == "var-sort":  # standardised columns would all tie
            X = X * np.arange(len(X.T), 0, -1)
        result = registry.load(name)(X, seed)
        if result.adjacency is None:
            found += result.order
        else:  # a search may give any order of its graph
            found += [-1, *np.flatnonzero(result.adjacency)]
    return found


def rule(name, kinds=("plain", "weak")):
    tables = [table(kind, d=6).X for kind in kinds]
    return [
        k for X in tables for k in (-1, *np.flatnonzero(rules.load(name)(X, range(6), 0, 0.05)))
    ]


def family_costs(local_score):
    """Each true family's local score before any training.

    Projection pursuit trains in single precision, which magnifies a processor's rounding. What it
    promises is tested in structure/test_training.py instead.
    """
    costs = []
    for kind in ("mix", "spread", "warped", "floor", "counts", "gross"):
        sample = table(kind, 1, d=4, linear=0)
        fits = local_score(sample.X)
        for j, into in enumerate(sample.truth.T):
            family = fits.initial_fits([j], tuple(np.flatnonzero(into).tolist()))[0]
            costs.append(family.score)
    return costs


def with_a_category_and_gaps(X):
    X = np.where(np.random.default_rng(0).random(X.shape) < 0.1, np.nan, X)
    X[:, 0] = np.floor(X[:, 0]).clip(-1, 1)
    return LikelihoodScore(X, 0, Metadata(np.arange(4) == 0, np.zeros(X.shape, bool)))


# For what trains in single precision: a change in these tables' sixth digit changes no edge.
FREE_OF_NEAR_TIES = ("plain", 0), ("weak", 1), ("warped", 0)
SEARCHES = "losam-refined", "random-refined", "likelihood-refined", "additive-refined"
PINS = {
    **{name: partial(method, name, FREE_OF_NEAR_TIES) for name in SEARCHES},
    **{
        name: partial(method, name)
        for name in ("das", "listen", "var-sort", "adascore", "kurtosis-sort", "column-order")
    },
    **{name: partial(method, name, d=7) for name in ("flop", "pc", "ges", "boss")},
    "cam-uv": partial(method, "cam-uv", [("plain", 0)], d=4, n=150),
    **{f"rule {name}": partial(rule, name) for name in rules.RULES},
    "rule likelihood": partial(rule, "likelihood", ("weak", "warped")),
    "costs": partial(family_costs, lambda X: LikelihoodScore(X, 0)),
    "costs with gaps": partial(family_costs, with_a_category_and_gaps),
    "costs, additive": partial(family_costs, lambda X: AdditiveScore(X, 0)),
    "source measured": lambda: [
        x for kind in MEASURED_KINDS for x in moments(table(kind, d=10, n=50))
    ],
    "source tuebingen": lambda: moments(tuebingen_pair(np.random.default_rng(0), 1, 99)),
    "source sachs-interventions": lambda: moments(
        sachs_subsample(np.random.default_rng(0), "interventions")
    ),
}


def taken(name):
    with threads(1):
        return [round(float(value), 3) for value in PINS[name]()]


def holds(name):
    """Whether today's code gives the pinned numbers, up to what processors differ by."""
    now, then = taken(name), json.loads(FILE.read_text())[name]
    tolerance = 0.05 if name.startswith("costs") else 0.002
    return len(now) == len(then) and np.allclose(now, then, rtol=0, atol=tolerance)


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(taken(name))}" for name in PINS]
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
