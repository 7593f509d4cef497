"""Whether independent searches agree on an arrow.

A margin compares only nearby graphs, and a distant one may score as well. So two halves of the
rows are each searched from a random order, and an arrow must win in both.
"""

import atexit
import os
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from functools import cache, partial

import numpy as np

from losam.base.checks import MIN_ROWS, is_constant
from losam.base.progress import reported_to
from losam.methods.arrangement import arrangement
from losam.methods.design import Design
from losam.methods.refined import random_refined
from losam.methods.refined.model import Pair
from losam.numerics.threads import threads
from losam.structure import tuning

HALVES = 2
IDLE_SECONDS = 60  # after which a worker exits
Margins = dict[Pair, float]


def margins_in_half(design: Design, seed: int, half: int) -> Margins:
    """Return the margin of each edge that a search of this half of the rows finds."""
    rows = arrangement(design.values, seed, design.metadata.intervened)[0]
    part = design.of_rows(rows[: tuning.EVIDENCE_ROWS][half::HALVES])
    seen = [x[~np.isnan(x)] for x in part.values.T]
    kept = [k for k, x in enumerate(seen) if len(x) >= MIN_ROWS and not is_constant(x)]
    if len(kept) < 2:
        return {}
    with threads(1), reported_to(None):
        found = random_refined.fit(
            part.values[:, kept],
            int(np.random.default_rng([seed, half]).integers(2**31)),
            constraints=part.constraints and part.constraints.relabelled(kept),
            metadata=part.metadata.relabelled(kept),
            likelihood_alone=True,
        )
    assert found.assessment
    return {(kept[i], kept[j]): e.margin for (i, j), e in found.assessment.evidence.items()}


@contextmanager
def searches_of_halves(
    design: Design, seed: int, workers: int
) -> Iterator[Callable[[int], Margins]]:
    """Yield a function that gives a half's margins. Any `workers` start on them at once.

    This process searches a half only when it is asked for, and no worker is ready.
    """
    in_this_process = partial(margins_in_half, design, seed)
    if not workers:
        yield in_this_process
        return
    pool = _pool(workers, os.getpid())
    try:
        ready = pool.submit(_is_ready)  # done once a worker has its imports
        futures = [pool.submit(margins_in_half, design, seed, half) for half in range(HALVES)]
    except BrokenExecutor:  # a worker was killed, as by an interrupt
        _pool.cache_clear()
        yield in_this_process
        return

    def in_half(half: int) -> Margins:
        is_searched = ready.done() and not futures[half].exception()
        return futures[half].result() if is_searched else in_this_process(half)

    try:
        yield in_half
    finally:
        for future in futures:
            future.cancel()


def _is_ready() -> bool:
    return True


@cache
def _pool(workers: int, owner: int) -> Executor:
    """Return this process's workers, which the next table can use too."""
    from joblib.externals.loky import ProcessPoolExecutor

    atexit.register(_pool.cache_clear)  # or it is collected too late for its own clean-up
    return ProcessPoolExecutor(workers, timeout=IDLE_SECONDS)
