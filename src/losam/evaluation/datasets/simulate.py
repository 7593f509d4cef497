"""The paper's two simulators: that of the authors' scripts, and the one that its text describes."""

import numpy as np
from CausalDisco.analytics import r2_sortability
from numpy.random import Generator

from losam.base.arrays import Floats, Ints, standardise
from losam.base.messages import require_choice
from losam.evaluation.datasets.sample import Sample

HIDDEN_UNITS = 10  # of a nonlinear mechanism's network, as in the paper
SORTABILITY = {"scripts": (0.70, 1000), "printed": (0.75, 100)}  # limit, and most draws


def simulate(
    rng: Generator,
    simulator: str = "scripts",
    d: int = 10,
    n: int = 1000,
    density: float = 1,
    linear: float = 0.5,
    noise: str = "uniform",
) -> Sample:
    """Redraw until R²-sortability is within the limit; if it never is, keep the last draw."""
    require_choice("simulator", simulator, SORTABILITY)
    require_choice("noise", noise, ("uniform", "laplace", "gaussian"))
    limit, most = SORTABILITY[simulator]
    draws = 0
    sortability = np.inf
    while sortability > limit and draws < most:
        truth = erdos_renyi(rng, d, density)
        x = draw_noise(rng, simulator, noise, (d, n))
        for j in np.flatnonzero(truth.any(axis=0)):
            parents = x[truth[:, j] == 1]
            if rng.random() < linear:
                x[j] += linear_mechanism(rng, parents)
            else:
                x[j] += tanh_network(rng, parents, biased=simulator == "scripts")
        X = standardise(x.T)
        draws = draws + 1
        sortability = float(r2_sortability(X, truth))
    return Sample(X, truth, sortability, draws, raw=x.T).shuffled(rng)


def erdos_renyi(rng: Generator, d: int, density: float) -> Ints:
    """An upper-triangular graph with density x d edges on average, and at least one."""
    while True:
        graph = np.triu(rng.random((d, d)) < 2 * density / (d - 1), 1)
        if graph.any():
            return graph.astype(np.int64)


def linear_mechanism(rng: Generator, parents: Floats) -> Floats:
    """A sum of the (p, n) parents, with weights of size 0.5 to 1.5 and either sign."""
    return (rng.uniform(0.5, 1.5, len(parents)) * rng.choice([-1, 1], len(parents))) @ parents


def tanh_network(rng: Generator, parents: Floats, biased: bool) -> Floats:
    hidden = rng.uniform(-5, 5, (HIDDEN_UNITS, len(parents))) @ parents
    if biased:
        hidden += rng.uniform(-5, 5, (HIDDEN_UNITS, 1))
    return rng.uniform(-5, 5, HIDDEN_UNITS) @ np.tanh(hidden)


def draw_noise(rng: Generator, simulator: str, kind: str, shape: tuple[int, int]) -> Floats:
    """Variance 1/12. The scripts then widen each single value at even odds, making a mixture."""
    if kind == "uniform":
        values = rng.random(shape) - (0.5 if simulator == "printed" else 0)
        widening = np.sqrt(3)
    elif kind == "laplace":
        values = rng.laplace(0, np.sqrt(1 / 24), shape)
        widening = 3.0
    else:
        values = rng.normal(0, np.sqrt(1 / 12), shape)
        widening = np.sqrt(3)
    if simulator == "scripts":
        values *= np.where(rng.random(shape) < 0.5, 1.0, widening)
    return values
