"""How often each edge and each ancestor relation comes back on random halves of the rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.data.checks import MIN_ROWS, checked_columns
from losam.discovery.fitting import fit_graph
from losam.numerics.arrays import Floats, Ints
from losam.numerics.threads import thread_count, threads
from losam.paths import ancestry
from losam.search.constraints import Constraints


@dataclass(frozen=True)
class Stability:
    edges: Floats  # [i, j]: share of the finished subsamples with i -> j
    ancestors: Floats  # and with a directed path from i to j
    finished: int
    failures: list[str]


def require_enough_rows(n: int, d: int) -> None:
    if n < (needed := 2 * max(MIN_ROWS, d + 2)):
        raise ValueError(f"too few rows for stability, which halves them: {n}, under {needed}")


def measure_stability(
    values: Floats,
    names: Sequence[Any],
    method: str,
    constraints: Constraints | None,
    subsamples: int,
    seed: int,
    n_jobs: int | None,
    on_each: Callable[[], object],
) -> Stability:
    """Rows are drawn without replacement: repeats would break the nearest-neighbour estimates."""
    from joblib import Parallel, delayed

    def task(k: int) -> Any:
        rng = np.random.default_rng([seed, k])
        half = values[rng.choice(len(values), len(values) // 2, replace=False)]
        return delayed(_refit)(half, names, method, int(rng.integers(2**31)), constraints)

    graphs, failures = [], []
    workers = Parallel(thread_count(n_jobs), return_as="generator")
    for outcome in workers(map(task, range(subsamples))):
        if isinstance(outcome, str):
            failures.append(outcome)
        else:
            graphs.append(outcome)
        on_each()
    if not graphs:
        raise ValueError(f"every subsample failed, the first because {failures[0]}")
    ancestors = np.mean(list(map(ancestry, graphs)), axis=0)
    return Stability(np.mean(graphs, axis=0), ancestors, len(graphs), failures)


def _refit(
    half: Floats, names: Sequence[Any], method: str, seed: int, constraints: Constraints | None
) -> Ints | str:
    try:
        with threads(1):
            return fit_graph(checked_columns(names, list(half.T)), method, seed, constraints)[1]
    except ValueError as error:  # such as a column that is constant in this half
        return str(error)
