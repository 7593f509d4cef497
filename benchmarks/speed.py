"""Kernels and methods on the headline data, beside the libraries that they replace."""

import cProfile
import pstats
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measure import Unit, headline, seconds, show, typical

import losam
from losam.base.arrays import Floats, rows
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.simulate import simulate
from losam.evaluation.metrics.accuracy import all_metrics
from losam.methods.losam.parts import LIBRARIES, Parts, resolve_parts
from losam.methods.pruning import cam
from losam.methods.registry import load

TEN = "losam caps nhts direct-lingam resit score nogam cam rand-sort var-sort".split()  # noqa: SIM905
TABLES = 30
SLOW_TABLES = 5  # for slow work
REPEATS = 9


def kernels() -> None:
    x = rows(headline(0))

    def test(parts: Parts) -> float:
        return parts.p_value(parts.embed(x[0]), parts.embed(x[1]))

    cases = [
        ("KCI test", "causal-learn", test),
        ("mutual information", "npeet", lambda parts: parts.mutual_information(x[0], x[1])),
        ("forest, one predictor", "scikit-learn", lambda parts: parts.residual(x[:1], x[-1])),
        ("forest, four predictors", "scikit-learn", lambda parts: parts.residual(x[:4], x[-1])),
    ]
    unit = Unit()
    times = []
    for _, _, work in cases:
        times.append(
            [typical(REPEATS, work, resolve_parts(0, **chosen)) for chosen in ({}, LIBRARIES)]
        )
        unit.sample()
    _beside("Kernels, n = 1000", [case[:2] for case in cases], times, unit)


def methods() -> None:
    names = TEN
    times, unit = _mean_seconds(
        [*map(load, names), lambda X, _: cam.edges(X, range(len(X.T)))], TABLES
    )
    costs = dict(zip([*names, "one CAM pruning"], times / unit.seconds, strict=True))
    costs["the ten, each pruned"] = sum(costs[m] + costs["one CAM pruning"] for m in TEN)
    show(f"Methods, mean of {TABLES} headline data sets", ["Work", "Units"], costs.items(), unit)


def refined() -> None:
    names = ["losam-refined", "additive-refined", "flop"]
    unit = Unit()
    found = []
    for name in names:  # imports are not timed
        load(name)(headline(0, d=2, n=60), 0)
    for seed in range(TABLES):
        sample = simulate(np.random.default_rng(seed))
        unit.sample()
        for name in names:
            start = time.perf_counter()
            result = load(name)(sample.X, 0)
            spent = time.perf_counter() - start
            scores = all_metrics(
                sample.truth, None if result.implied else result.order, result.adjacency, None
            )
            found.append([spent, scores["a_top"], scores["f1"]])
    means = np.reshape(found, (-1, len(names), 3)).mean(axis=0) / [unit.seconds, 1, 1]
    table = [[name, *row] for name, row in zip(names, means, strict=True)]
    show(
        f"With their own edges, mean of {TABLES} headline data sets",
        ["Method", "Units", "A_top", "F1"],
        table,
        unit,
    )


def libraries() -> None:
    cases = [
        ("losam", "causal-learn, npeet and scikit-learn", LIBRARIES),
        ("direct-lingam", "lingam", {"backend": "lingam"}),
        ("resit", "lingam", {"backend": "lingam"}),
    ]
    fits = [partial(load(method), **s) for method, _, parts in cases for s in ({}, parts)]
    times, unit = _mean_seconds(fits, SLOW_TABLES)
    title = f"Methods, mean of {SLOW_TABLES} headline data sets"
    _beside(title, [case[:2] for case in cases], times.reshape(-1, 2), unit)


def profile() -> None:
    data = [headline(seed) for seed in range(2 * SLOW_TABLES)]
    table = []
    for method in ("losam", "losam-refined"):
        fit = load(method)
        with cProfile.Profile() as profiler:
            for X in data:
                fit(X, 0)
        seconds: Counter[str] = Counter()
        for (file, _, _), (_, _, spent, _, _) in pstats.Stats(profiler).stats.items():
            ours = Path(losam.__file__).parent in Path(file).parents
            seconds["/".join(Path(file).parts[-2:]) if ours else "numpy and Python"] += spent
        shares = [f"{name} {spent / seconds.total():.0%}" for name, spent in seconds.most_common(5)]
        table.append([method, ", ".join(shares)])
    show("Where the time goes", ["Method", "Largest shares"], table)


def command() -> None:
    """On the mix, with a category and a tenth of the cells missing."""
    with tempfile.TemporaryDirectory() as folder:
        times = []
        for seed in range(SLOW_TABLES + 1):
            rng = np.random.default_rng(seed)
            file = Path(folder, "table.csv")
            table = pd.DataFrame(simulate_measured(rng).X).rename(columns=lambda k: "abcdefghij"[k])
            table["a"] = pd.qcut(table["a"].rank(method="first"), 3, labels=[*"yxz"])
            table.mask(rng.random(table.shape) < 0.1).to_csv(file, index=False)
            words = [Path(sys.executable).with_name("losam"), "discover", file]
            times.append(seconds(subprocess.run, words, check=True, capture_output=True))
    title = f"losam discover on {SLOW_TABLES} mixed tables of 1000 × 10 with missing values"
    show(title, ["Mean seconds", "Slowest seconds"], [[np.mean(times[1:]), max(times[1:])]])


def _mean_seconds(fits: list[Callable[..., object]], count: int) -> tuple[Floats, Unit]:
    unit = Unit()
    times = []
    for fit in fits:  # imports are not timed
        fit(headline(0, d=2, n=60), 0)
    for X in map(headline, range(count)):
        unit.sample()
        times.append([seconds(fit, X, 0) for fit in fits])
    return np.mean(times, axis=0), unit


def _beside(title: str, names: list[Any], times: Any, unit: Unit) -> None:
    table = [
        [*name, ours / unit.seconds, library / unit.seconds, library / ours]
        for name, (ours, library) in zip(names, times, strict=True)
    ]
    show(title, ["Work", "Library", "Ours", "Library's", "Times faster"], table, unit)
