"""The unit of time, the data and the tables that every benchmark shares."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.text_tables import markdown_table
from losam.evaluation.datasets.simulate import simulate
from losam.methods.losam.parts import LIBRARIES, resolve_parts


def seconds(work: Callable[..., object], *arguments: Any, **settings: Any) -> float:
    start = time.perf_counter()
    work(*arguments, **settings)
    return time.perf_counter() - start


def typical(repeats: int, work: Callable[..., object], *arguments: Any) -> float:
    """The median of several calls, after one that is not counted."""
    return float(np.median([seconds(work, *arguments) for _ in range(repeats + 1)][1:]))


class Unit:
    """One scikit-learn forest (n = 1000, two predictors) and nine causal-learn KCI tests.

    A machine's speed drifts, so it is timed again between the pieces of work that it measures.
    """

    def __init__(self) -> None:
        self._x = np.random.default_rng(0).random((3, 1000))
        self._parts = resolve_parts(0, **LIBRARIES)
        self._samples: list[float] = []
        self._work()  # imports are not timed

    def sample(self) -> None:
        self._samples.append(seconds(self._work))

    @property
    def seconds(self) -> float:
        return float(np.median(self._samples))

    def _work(self) -> None:
        self._parts.residual(self._x[:2], self._x[2])
        for _ in range(9):
            self._parts.p_value(self._x[0], self._x[1])


def headline(seed: int, **changes: Any) -> Floats:
    """ER1, d = 10, n = 1000, uniform noise, half the mechanisms linear."""
    return simulate(np.random.default_rng(seed), **changes).X


def show(title: str, header: list[str], rows: Iterable[Any], unit: Unit | None = None) -> None:
    title += f", in units of {unit.seconds:.2f} s" if unit else ""
    cells = [[_short(cell) for cell in row] for row in rows]
    print(f"## {title}\n\n{markdown_table(header, cells)}", flush=True)


def _short(cell: Any) -> Any:
    return f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else cell
