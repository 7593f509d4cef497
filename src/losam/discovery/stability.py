"""How often each edge and each ancestor relation comes back on random halves of the rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.checks import ColumnError, checked_columns, is_constant, least_rows
from losam.base.graphs import ancestry
from losam.base.progress import report_progress, reported_to
from losam.discovery.fitting import fit_graph, without_doubts
from losam.methods.arrangement import arrangement
from losam.methods.design import Design
from losam.methods.registry import lookup
from losam.numerics.threads import thread_count, threads


@dataclass(frozen=True)
class Stability:
    """The (d, d) shares of subsamples in which each edge and each ancestor was found."""

    edges: Floats  # [i, j]: share of the finished subsamples with i -> j
    ancestors: Floats  # and with a directed path from i to j
    finished: int
    failures: list[str]


def require_enough_rows(n: int, d: int, method: str) -> None:
    """Raise if half of the rows would be too few for the method."""
    if n < (needed := 2 * least_rows(0 if lookup(method).takes_any_table else d)):
        raise ValueError(f"too few rows for stability, which halves them: {n}, under {needed}")


def measure_stability(
    design: Design,
    names: Sequence[Any],
    method: str,
    subsamples: int,
    seed: int,
    n_jobs: int | None,
) -> Stability:
    """Rows are drawn without replacement: repeats would break the nearest-neighbour estimates."""
    from joblib import Parallel, delayed

    rows = arrangement(design.values, seed, design.metadata.intervened)[0]

    def task(k: int) -> Any:
        rng = np.random.default_rng([seed, k])
        half = design.of_rows(rng.choice(rows, len(rows) // 2, replace=False))
        return delayed(_refit)(half, names, method, int(rng.integers(2**31)))

    graphs = []
    failures = []
    workers = Parallel(thread_count(n_jobs), return_as="generator")
    for outcome in workers(map(task, range(subsamples))):
        if isinstance(outcome, str):
            failures.append(outcome)
        else:
            graphs.append(outcome)
        done = len(graphs) + len(failures)
        report_progress(f"{done} of {subsamples} subsamples", done / subsamples)
    if not graphs:
        raise ValueError(f"every subsample failed, the first because {failures[0]}")
    ancestors = np.mean(list(map(ancestry, graphs)), axis=0)
    return Stability(np.mean(graphs, axis=0), ancestors, len(graphs), failures)


def _refit(half: Design, names: Sequence[Any], method: str, seed: int) -> Any:
    """The adjacency matrix, or why there is none."""
    try:
        for name, column in zip(names, half.values.T, strict=True):
            if is_constant(column[~np.isnan(column)]):
                raise ColumnError(name, "is constant")
        if not lookup(method).takes_any_table:
            checked_columns(names, list(half.values.T))
        with threads(1), reported_to(None):
            return without_doubts(fit_graph(half, method, seed), seed)[0].adjacency
    except ValueError as error:  # such as a column that is constant in this half
        return str(error)
