"""Accuracy with missing cells, on time series beside VARLiNGAM, and on shifted rows."""

from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from lingam import VARLiNGAM
from measure import show
from numpy.random import default_rng

import losam
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.metrics.accuracy import all_metrics, retrieval
from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.downloads import FOLDER
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.stages.data import draw
from losam.methods.registry import load

FIRST_SEED = 90_000
TABLES = 15


def missing() -> None:
    def f1(seed: int, kind: str) -> float:
        sample = simulate_measured(rng := default_rng(seed), kind)
        X = np.where(rng.random(sample.X.shape) < (0 if kind == "gaps" else 0.2), np.nan, sample.X)
        return retrieval(
            sample.truth, _matrix(losam.discover(X).edges.assign(lag=0), X.shape[1], 0)[0]
        )[2]

    table = [[kind, np.mean(_each(f1, kind))] for kind in ("plain", "mix", "gaps")]
    show(
        f"A fifth of the cells missing at random, or uneven gaps, {TABLES} tables of 1000 × 10",
        ["Kind", "F1"],
        table,
    )


def series() -> None:
    def f1(seed: int, curved: bool) -> list[float]:
        X, truth = _series(default_rng(seed), curved)
        ours = _matrix(losam.discover(X, lags=2).edges, 5, 2)
        lingams = np.zeros_like(truth)
        found = VARLiNGAM(lags=2, criterion=None, random_state=0).fit(X).adjacency_matrices_
        lingams[: len(found)] = found.transpose(0, 2, 1) != 0
        return [retrieval(truth, graph)[2] for graph in (ours, lingams)]

    table = [
        [name, *np.mean(_each(f1, name == "nonlinear"), axis=0)] for name in ("linear", "nonlinear")
    ]
    show(
        f"F1 of edges with their lags, {TABLES} series of 1000 × 5",
        ["Series", "losam discover", "VARLiNGAM"],
        table,
    )


def shifts() -> None:
    """The control for the published runs, which are told: the same draws, with no word of it.

    The light tunnel is left out until `make light-tunnel` has fetched it.
    """
    plan = Plan(load_config({}, Path()))
    archive = Path(FOLDER, "light-tunnel.zip")

    def scores(name: str, seed: int) -> list[float]:
        sample = draw(seed, archive if plan.downloads(name) else None, **plan.datasets[name].recipe)
        found = load("losam-refined")(sample.X, seed)
        metrics = all_metrics(sample.truth, found.order, found.adjacency, None)
        return [metrics[key] for key in ("a_top", "f1", "shd_once")]

    table = [
        [
            name,
            *np.mean(
                Parallel(-1)(
                    delayed(scores)(name, seed) for seed in plan.experiments["real"].seeds
                ),
                axis=0,
            ),
        ]
        for name in ["sachs-interventions", *(["light-tunnel-shifts"] if archive.exists() else [])]
    ]
    show("losam-refined, not told of the shifts", ["Data", "A_top", "F1", "SHD"], table)


def _series(rng: np.random.Generator, curved: bool) -> tuple[np.ndarray, np.ndarray]:
    """Each variable follows its own last value, and others at lags 0 to 2. truth is [lag, i, j]."""
    while True:
        truth = rng.random((3, 5, 5)) < np.array([0.25, 0.12, 0.08])[:, None, None]
        truth[0], truth[1] = np.triu(truth[0], 1), truth[1] | np.eye(5, dtype=bool)
        weights = truth * rng.uniform(0.3, 0.6, truth.shape) * rng.choice([-1, 1], truth.shape)
        X = rng.uniform(-1, 1, (1100, 5))
        for t, j in np.ndindex(1098, 5):
            past = X[t : t + 3][::-1]
            X[t + 2, j] += np.sum(
                weights[:, :, j] * (np.cos(2 * past) + np.tanh(past) if curved else past)
            )
        if np.abs(X).max() < 50:  # stable
            return X[100:], truth.astype(int)


def _matrix(edges, d: int, lags: int) -> np.ndarray:
    found = np.zeros((lags + 1, d, d), int)
    found[tuple(edges[["lag", "cause", "effect"]].to_numpy(int).T)] = 1
    return found


def _each(work, case) -> list:
    return Parallel(-1)(delayed(work)(FIRST_SEED + k, case) for k in range(TABLES))
