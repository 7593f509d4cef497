"""A simulator of models that the paper never tried, and of some that break its assumptions.

Each variable is standardised as it is generated, so neither variance nor R² grows along the order.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from scipy.interpolate import CubicSpline

from losam.base.arrays import Floats, standardise
from losam.base.messages import require_choice
from losam.evaluation.datasets.graphs import GRAPHS
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.simulate import MORE_NOISES, linear_mechanism

NOISE_SHARE = (0.3, 0.7)  # range of a variable's noise SD, where its signal's is 1


def gaussian_process(rng: Generator, parents: Floats) -> Floats:
    """A joint draw with a Gaussian kernel, by 200 random Fourier features."""
    frequencies = rng.normal(size=(200, len(parents))) / np.sqrt(len(parents)) * 1.5
    phases = rng.uniform(0, 2 * np.pi, (200, 1))
    total = np.zeros(parents.shape[1])
    for w, b in zip(frequencies, phases, strict=True):
        total += rng.normal() * np.cos(w @ parents + b)
    return total


def splines(rng: Generator, parents: Floats) -> Floats:
    """A sum of one random natural cubic spline for each parent."""
    total = np.zeros(parents.shape[1])
    for x in parents:
        curve = CubicSpline(np.linspace(-2.5, 2.5, 6), rng.normal(size=6), bc_type="natural")
        total += standardise(curve(np.clip(x, -2.5, 2.5)))
    return total


def interactions(rng: Generator, parents: Floats) -> Floats:
    """Linear terms plus the product of each parent and the next (a lone parent's square)."""
    bounded = np.clip(parents, -3, 3)
    products = (bounded * np.roll(bounded, 1, axis=0))[: max(1, len(parents) - 1)]
    return linear_mechanism(rng, parents) + linear_mechanism(rng, products)


MECHANISMS = {"gp": gaussian_process, "spline": splines, "interaction": interactions}
NOISES: dict[str, Callable[[Generator, int], Floats]] = {
    "uniform": lambda rng, n: rng.random(n),
    "laplace": lambda rng, n: rng.laplace(size=n),
    "gaussian": lambda rng, n: rng.normal(size=n),
    "skewed": lambda rng, n: rng.gamma(2, size=n),
    "heavy": lambda rng, n: rng.standard_t(3, size=n),
}


def simulate_mechanism_class(
    rng: Generator,
    d: int = 10,
    n: int = 1000,
    density: float = 1,
    linear: float = 0.5,
    noise: str = "uniform",
    mechanism: str = "gp",
    graph: str = "erdos-renyi",
    violation: str = "none",
) -> Sample:
    """One sample whose nonlinear mechanisms are all of the class `mechanism`."""
    noises = NOISES | MORE_NOISES
    require_choice("noise", noise, noises)
    require_choice("mechanism", mechanism, MECHANISMS)
    require_choice("graph", graph, GRAPHS)
    require_choice("violation", violation, ("none", "confounder", "heteroscedastic"))
    truth = GRAPHS[graph](rng, d, density)
    x = np.array([standardise(noises[noise](rng, n)) for _ in range(d)])
    hidden = np.zeros((d, n))
    raw = np.empty((d, n))
    if violation == "confounder":  # two unobserved causes, each of a random pair
        for _ in range(2):
            cause = standardise(noises[noise](rng, n))
            for j in rng.choice(d, 2, replace=False):
                hidden[j] += linear_mechanism(rng, cause[None])
    for j in range(d):
        parents = x[truth[:, j] == 1]
        if len(parents):
            function = linear_mechanism if rng.random() < linear else MECHANISMS[mechanism]
            spread = rng.uniform(*NOISE_SHARE)
            if violation == "heteroscedastic":
                spread = spread * np.exp(0.5 * np.clip(parents[0], -3, 3))
            x[j] = standardise(function(rng, parents)) + spread * x[j]
        raw[j] = x[j] + hidden[j]
        x[j] = standardise(raw[j])
    return Sample(x.T, truth, raw=raw.T).shuffled(rng)
