"""Kernels and methods on the headline data, beside the libraries that they replace."""

import cProfile
import pstats
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from measure import LIBRARIES, against, headline, seconds, show, typical, unit

from losam.graph.pruning import cam_pruning
from losam.numerics.arrays import rows
from losam.order.parts import Parts, resolve_parts
from losam.order.registry import load

TEN = "losam caps nhts direct-lingam resit score nogam cam rand-sort var-sort".split()  # noqa: SIM905
DATA_SETS, FOR_LIBRARIES = 30, 3


def kernels() -> None:
    x = rows(headline(0))

    def test(parts: Parts) -> float:
        return parts.p_value(parts.embed(x[0]), parts.embed(x[1]))

    cases = [
        ("KCI test", "causal-learn", test),
        ("mutual information", "npeet", lambda parts: parts.mutual_information(x[0], x[1])),
        ("forest, one predictor", "scikit-learn", lambda parts: parts.residual(x[:1], x[9])),
        ("forest, four predictors", "scikit-learn", lambda parts: parts.residual(x[:4], x[9])),
    ]
    table = []
    for name, library, work in cases:
        ours, theirs = (typical(9, work, resolve_parts(0, **chosen)) for chosen in ({}, LIBRARIES))
        table.append([name, library, ours / unit(), theirs / unit(), theirs / ours])
    show("Kernels, n = 1000", ["Kernel", "Library", "Ours", "Theirs", "Times faster"], table)


def methods() -> None:
    data = [headline(seed) for seed in range(DATA_SETS)]

    def cost(method: str, count: int = DATA_SETS, **settings: str) -> float:
        fit = load(method)
        fit(data[0][:60, :2].copy(), 0, **settings)  # imports are not timed
        return float(np.mean([seconds(fit, X, 0, **settings) for X in data[:count]])) / unit()

    costs = {method: cost(method) for method in [*TEN, "losam-refined"]}
    costs["one CAM pruning"] = np.mean([seconds(cam_pruning, X, range(10)) for X in data]) / unit()
    costs["the ten, each pruned"] = sum(costs[m] + costs["one CAM pruning"] for m in TEN)
    limits = {"losam": 0.83, "losam-refined": 4, "the ten, each pruned": 20}
    table = [[k, v, against(v, limits[k]) if k in limits else ""] for k, v in costs.items()]
    show(f"Methods, mean of {DATA_SETS} headline data sets", ["Work", "Units", "Target"], table)

    table = []
    for method, library, settings in [
        ("losam", "causal-learn, npeet and scikit-learn", LIBRARIES),
        ("direct-lingam", "lingam", {"backend": "lingam"}),
        ("resit", "lingam", {"backend": "lingam"}),
    ]:
        ours, theirs = cost(method, FOR_LIBRARIES), cost(method, FOR_LIBRARIES, **settings)
        table.append([method, library, ours, theirs, theirs / ours])
    header = ["Method", "Libraries", "Ours", "Theirs", "Times faster"]
    show(f"The same methods on the libraries, mean of {FOR_LIBRARIES} data sets", header, table)


def profile() -> None:
    data, table = [headline(seed) for seed in range(10)], []
    for method in ("losam", "losam-refined"):
        fit = load(method)
        with cProfile.Profile() as profiler:
            for X in data:
                fit(X, 0)
        own: Counter[str] = Counter()
        for (file, _, _), (_, _, spent, _, _) in pstats.Stats(profiler).stats.items():
            ours = Path(file).parents[1:2] and Path(file).parents[1].name == "losam"
            own["/".join(Path(file).parts[-2:]) if ours else "numpy and Python"] += spent
        shares = [f"{name} {spent / own.total():.0%}" for name, spent in own.most_common(5)]
        table.append([method, ", ".join(shares)])
    show("Where the time goes", ["Method", "Largest shares"], table)


def command() -> None:
    with tempfile.TemporaryDirectory() as folder:
        times = []
        for seed in range(6):
            file, names = Path(folder, "table.csv"), ",".join("abcdefghij")
            np.savetxt(file, headline(seed), delimiter=",", header=names, comments="")
            words = [Path(sys.executable).with_name("losam"), "discover", file]
            times.append(seconds(subprocess.run, words, check=True, capture_output=True))
    slowest = max(times[1:])
    row = [np.mean(times[1:]) / unit(), np.mean(times[1:]), slowest, against(slowest, 5)]
    header = ["Mean units", "Mean seconds", "Slowest seconds", "Target"]
    show("losam discover on five tables of 1000 × 10, with start-up", header, [row])
