"""The paper's two simulators: that of the authors' scripts, and the one that its text describes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from CausalDisco.analytics import r2_sortability
from numpy.random import Generator

from losam.base.arrays import Floats, standardise
from losam.base.messages import require_choice
from losam.evaluation.datasets.graphs import GRAPHS
from losam.evaluation.datasets.sample import Sample

HIDDEN_UNITS = 10  # of a nonlinear mechanism's network, as in the paper
SORTABILITY = {"scripts": (0.70, 1000), "printed": (0.75, 100)}  # limit, and most draws
# Noises that the paper did not try, each with mean 0 and variance 1.
MORE_NOISES: dict[str, Callable[[Generator, Any], Floats]] = {
    "student-t": lambda rng, size: rng.standard_t(5, size) * np.sqrt(3 / 5),
    "exponential": lambda rng, size: rng.exponential(size=size) - 1,
    "gumbel": lambda rng, size: (rng.gumbel(size=size) - np.euler_gamma) * np.sqrt(6) / np.pi,
}


def simulate(
    rng: Generator,
    simulator: str = "scripts",
    d: int = 10,
    n: int = 1000,
    density: float = 1,
    linear: float = 0.5,
    noise: str = "uniform",
    graph: str = "erdos-renyi",
) -> Sample:
    """Redraw until R²-sortability is within the limit; if it never is, keep the last draw."""
    require_choice("simulator", simulator, SORTABILITY)
    require_choice("noise", noise, ("uniform", "laplace", "gaussian", *MORE_NOISES))
    require_choice("graph", graph, GRAPHS)
    limit, most = SORTABILITY[simulator]
    draws = 0
    sortability = np.inf
    while sortability > limit and draws < most:
        truth = GRAPHS[graph](rng, d, density)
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
    elif kind in MORE_NOISES:
        values = MORE_NOISES[kind](rng, shape) * np.sqrt(1 / 12)
        widening = np.sqrt(3)
    else:
        values = rng.normal(0, np.sqrt(1 / 12), shape)
        widening = np.sqrt(3)
    if simulator == "scripts":
        values *= np.where(rng.random(shape) < 0.5, 1.0, widening)
    return values
