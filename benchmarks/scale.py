"""`losam.discover`, with its checks and chances, on wide and long tables."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from measure import Unit, headline, seconds, show
from numpy.random import default_rng
from public import data_folder, graph_sample

import losam
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.metrics.accuracy import halved, retrieval
from losam.methods.baselines import flop
from losam.methods.registry import load

SEED = 90_000
TABLES = 30
SIZES = ((1000, 30), (1000, 100), (1000, 1000), (200, 400))
# The widest table for each rival: beyond it, a fit takes many minutes. None takes d > n.
RIVALS = {"flop, no restarts": 1000, "flop": 100, "boss": 30}


def scale() -> None:
    unit = Unit()
    table = []
    spent = {}

    def row(work: str, method: str, *measured: object) -> None:
        table.append([work, method, *measured, *[""] * (3 - len(measured))])

    samples = {f"{n} × {d}": simulate_measured(default_rng(SEED), "plain", d, n) for n, d in SIZES}
    if (folder := data_folder()) and (folder / "graphs").is_dir():
        samples["DREAM4, 100 × 100"] = graph_sample(default_rng(SEED), folder, "dream4-1")
    for work, sample in samples.items():
        n, d = sample.X.shape
        rivals = [name for name, widest in RIVALS.items() if d <= min(widest, n)]
        for method in ("losam discover", *rivals):
            unit.sample()
            row(work, method, *(found := _apart(_scored, sample, method)))
            spent[work, method] = found[0]
    data = list(map(headline, range(TABLES)))
    row(
        "headline data",
        "losam-refined",
        np.mean([seconds(load("losam-refined"), X, 0) for X in data]),
    )
    long = [headline(0, n=100_000)]
    row("100,000 × 10", "losam discover", alone := _apart(_timed, long, 1))
    unit.sample()
    shown = [[work, method, s, s / unit.seconds, *rest] for work, method, s, *rest in table]
    show("One thread", ["Work", "Method", "Seconds", "Units", "F1", "MB"], shown, unit)
    narrow, wide = (spent[f"1000 × {d}", "losam discover"] for d in (100, 1000))
    ratios = [
        ["power of d, from 100 to 1000 columns", np.log10(wide / narrow)],
        [
            "two cores against one, 1000 × 100",
            narrow / _apart(_timed, [samples["1000 × 100"].X], 2),
        ],
        ["two cores against one, 100,000 × 10", alone / _apart(_timed, long, 2)],
    ]
    show("Growth and cores", ["", ""], ratios)


def _apart(work, *arguments):
    """In a process that is forked from a small server, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as process:
        return process.submit(work, *arguments).result()


def _timed(tables: list, n_jobs: int) -> float:
    losam.discover(headline(0, d=3, n=60))  # imports are not timed
    return sum(seconds(losam.discover, table, n_jobs=n_jobs) for table in tables)


def _scored(sample: Sample, method: str) -> tuple[float, float, int]:
    """Seconds, F1 and peak megabytes."""

    def fit(X: np.ndarray) -> np.ndarray:
        if method == "flop, no restarts":
            return halved(flop.fit(X, 0, restarts=0).adjacency)
        if method != "losam discover":
            return halved(load(method)(X, 0).adjacency)
        edges = losam.discover(X).edges
        found = np.zeros((X.shape[1],) * 2)
        found[edges["cause"].to_numpy(int), edges["effect"].to_numpy(int)] = 1
        return found

    fit(headline(0, d=3, n=60))
    start = time.perf_counter()
    found = fit(sample.X)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
        2**20 if sys.platform == "darwin" else 2**10
    )
    return time.perf_counter() - start, retrieval(sample.truth, found)[2], peak
