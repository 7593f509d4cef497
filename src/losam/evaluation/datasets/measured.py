"""The mixed-type simulator: skewed, discrete, censored, contaminated, weak or confounded data."""

import numpy as np
from numpy.random import Generator

from losam.base.arrays import Floats, Ints, standardise
from losam.base.messages import require_choice
from losam.evaluation.datasets import recording
from losam.evaluation.datasets.graphs import erdos_renyi
from losam.evaluation.datasets.mechanism_classes import MECHANISMS, NOISE_SHARE, NOISES
from losam.evaluation.datasets.registry import MEASURED_KINDS
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.simulate import linear_mechanism

# For each kind: the share of variables that it touches, and the recordings that each draws from.
RECORDINGS: dict[str, tuple[float, list[recording.Recording]]] = {
    "spread": (1, [recording.spread]),
    "log-normal": (1, [recording.log_normal]),
    "warped": (1, [recording.warped]),
    "yes-no": (0.4, [recording.yes_no]),
    "ratings": (0.4, [recording.rating]),
    "counts": (0.4, [recording.counts]),
    "floor": (0.4, [recording.floor]),
}
RECORDINGS["mix"] = 1, [recording.plain, *(one for _, (one,) in RECORDINGS.values())]
GAUSSIAN_KINDS = ("gaussian-network", "sigmoid-spread")
WEAK_NOISE = (1.5, 2.5)  # where the signal's standard deviation is 1
GROSS_SHARE = 0.004  # of the cells, in the kind `gross`
MISSING_FRACTION = 0.4  # of the columns, and of the cells in each of those, in the kind `gaps`
HIDDEN_CAUSES = 2  # in the kind `hidden`


def simulate_measured(
    rng: Generator,
    kind: str = "mix",
    d: int = 10,
    n: int = 1000,
    density: float = 1.5,
    linear: float = 0.5,
    noise: str = "varied",
) -> Sample:
    """Each variable draws its mechanism, and with `varied` one of the non-Gaussian noises."""
    require_choice("kind", kind, MEASURED_KINDS)
    require_choice("noise", noise, [*NOISES, "varied"])
    truth = erdos_renyi(rng, d, density)
    names = [name for name in NOISES if name != "gaussian"] if noise == "varied" else [noise]

    def draw() -> Floats:
        return standardise(NOISES[names[rng.integers(len(names))]](rng, n))

    if kind in GAUSSIAN_KINDS:
        return Sample.standardised(_gaussian(rng, truth, n, kind).T, truth).shuffled(rng)
    if kind == "unscaled":
        noises = [draw() for _ in truth]
        return Sample.standardised(_unscaled(rng, truth, noises).T, truth).shuffled(rng)
    hidden = np.zeros((d, n))
    shared = np.zeros_like(truth)
    for _ in range(HIDDEN_CAUSES if kind == "hidden" else 0):
        cause = draw()
        pair = rng.choice(d, 2, replace=False)
        hidden[pair] += [linear_mechanism(rng, cause[None]) / 1.5 for _ in pair]
        shared[pair, pair[::-1]] = 1
    share, choices = RECORDINGS.get(kind, (0, []))
    touched = rng.permutation(d) < round(share * d)
    recorded: Floats = np.empty((d, n))
    felt = np.empty((d, n))
    for j in range(d):
        parents = felt[truth[:, j] == 1]
        size = 1.0
        signal: Floats = np.zeros(n)
        if len(parents):
            curved = list(MECHANISMS.values())[rng.integers(len(MECHANISMS))]
            signal = standardise(
                (linear_mechanism if rng.random() < linear else curved)(rng, parents)
            )
            size = rng.uniform(*WEAK_NOISE if kind == "weak" else NOISE_SHARE)
        record = choices[rng.integers(len(choices))] if touched[j] else recording.plain
        recorded[j], effective = record(rng, signal + hidden[j], size * draw(), parents)
        felt[j] = standardise(effective)
    if kind == "gross":
        recorded = _with_gross_errors(rng, standardise(recorded.T).T)
    X = standardise(recorded.T)
    if kind == "gaps":
        X[
            (rng.random(X.shape) < MISSING_FRACTION) & (rng.permutation(d) < MISSING_FRACTION * d)
        ] = np.nan
    raw = np.where(np.isnan(X), np.nan, recorded.T)
    return Sample(X, truth, confounded=shared, raw=raw).shuffled(rng)


def _unscaled(rng: Generator, truth: Ints, noises: list[Floats]) -> Floats:
    """Linear, with weights of 0.5 to 2 on the raw parents: late columns are nearly collinear."""
    weights = truth * rng.uniform(0.5, 2, truth.shape) * rng.choice([-1, 1], truth.shape)
    return np.linalg.solve(np.eye(len(truth)) - weights.T, np.array(noises))


def _gaussian(rng: Generator, truth: Ints, n: int, kind: str) -> Floats:
    """Gaussian noise: lines of modest slope, or a sigmoid mean that also sets the scale."""
    x = rng.normal(size=(len(truth), n))
    for j in np.flatnonzero(truth.any(axis=0)):
        pull = linear_mechanism(rng, x[truth[:, j] == 1])
        if kind == "gaussian-network":
            x[j] = standardise(x[j] + rng.uniform(0.2, 0.8) * pull)
        else:
            t = rng.uniform(0.5, 2) * (standardise(pull) + rng.uniform(-2, 2))
            mean = t / (1 + np.abs(t))
            x[j] = standardise(mean + rng.uniform(0.1, 0.4) * (mean - mean.min()) * x[j])
    return x


def _with_gross_errors(rng: Generator, columns: Floats) -> Floats:
    """A misplaced decimal point, a zero, or a wild reading. None reaches the cell's effects."""
    columns = columns + rng.uniform(2, 10, (len(columns), 1))
    wild = columns + rng.choice([-1, 1], columns.shape) * rng.uniform(5, 15, columns.shape)
    faults = [10 * columns, 100 * columns, 0 * columns, wild]
    spoilt = np.choose(rng.integers(len(faults), size=columns.shape), faults)
    return np.where(rng.random(columns.shape) < GROSS_SHARE, spoilt, columns)
