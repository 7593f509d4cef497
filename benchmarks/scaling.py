"""Time and peak memory as tables grow. Each fit has a process of its own."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from measure import Unit, headline, seconds, show

import losam
from losam.base.arrays import Floats
from losam.methods.registry import load

METHODS = ("losam", "losam-refined")
TABLES = 2


class Cost(NamedTuple):
    seconds: float
    megabytes: int
    order: list[int]


def rows() -> None:
    data = [headline(seed, n=100_000) for seed in range(TABLES)]
    unit = Unit()
    table = []
    cases = (10_000, 1), (100_000, 1), (100_000, 2)
    measured = {
        method: [[_cost(X[:n], method, unit, jobs) for n, jobs in cases] for X in data]
        for method in METHODS
    }
    for method, costs in measured.items():
        assert all(one.order == two.order for _, one, two in costs)
        small, large, shared = np.mean([[cost.seconds for cost in row] for row in costs], axis=0)
        growth = large / small
        speed_up = large / shared
        peak = max(c[1].megabytes for c in costs)
        table.append([method, small / unit.seconds, large / unit.seconds])
        table[-1] += [growth, peak, speed_up]
    header = ["Method", "n = 10,000", "n = 100,000", "Ratio", "MB", "Two cores, times faster"]
    show(f"Rows, at d = 10, mean of {TABLES} data sets", header, table, unit)


def columns() -> None:
    sizes = (10, 25, 50, 100)
    unit = Unit()
    table = []
    data = {d: [headline(seed, d=d, n=2000) for seed in range(TABLES)] for d in sizes}
    methods = METHODS
    measured = {m: {d: [_cost(X, m, unit) for X in data[d]] for d in sizes} for m in methods}
    for method, costs in measured.items():
        units = [np.mean([cost.seconds for cost in costs[d]]) / unit.seconds for d in sizes]
        power = np.polyfit(np.log(sizes), np.log(units), 1)[0]
        peak = max(cost.megabytes for d in sizes for cost in costs[d])
        table.append([method, *units, power, peak])
    header = ["Method", *(f"d = {d}" for d in sizes), "Power of d", "MB"]
    show(f"Columns, at n = 2000, mean of {TABLES} data sets", header, table, unit)


def _cost(X: Floats, method: str, unit: Unit, n_jobs: int = 1) -> Cost:
    unit.sample()
    # Forked from a small server: the peak of a plain child would start at this process's.
    with ProcessPoolExecutor(1, get_context("forkserver")) as process:
        return process.submit(_fit, X, method, n_jobs).result()


def _fit(X: Floats, method: str, n_jobs: int) -> Cost:
    load(method)
    order: list[int] = []
    spent = seconds(lambda: order.extend(losam.causal_order(X, method, n_jobs=n_jobs)))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Cost(spent, peak // (2**20 if sys.platform == "darwin" else 2**10), order)
