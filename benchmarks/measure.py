"""The unit of time, the data and the tables that every benchmark shares."""

import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from losam.data.simulate import simulate
from losam.figures.text_tables import markdown_table
from losam.numerics.arrays import Floats
from losam.order.parts import Parts, resolve_parts

LIBRARIES = {
    "regressor": "scikit-learn",
    "independence_test": "causal-learn",
    "mutual_information": "npeet",
}


def seconds(work: Callable[..., object], *arguments: Any, **settings: Any) -> float:
    start = time.perf_counter()
    work(*arguments, **settings)
    return time.perf_counter() - start


def typical(repeats: int, work: Callable[..., object], *arguments: Any) -> float:
    """The median of several calls, after one that is not counted."""
    return float(np.median([seconds(work, *arguments) for _ in range(repeats + 1)][1:]))


@cache
def unit() -> float:
    """One scikit-learn forest (n = 1000, two predictors) and nine causal-learn KCI tests."""
    x = np.random.default_rng(0).random((3, 1000))

    def work(parts: Parts) -> None:
        parts.residual(x[:2], x[2])
        for _ in range(9):
            parts.p_value(x[0], x[1])

    return typical(7, work, resolve_parts(0, **LIBRARIES))


def headline(seed: int, **changes: Any) -> Floats:
    """ER1, d = 10, n = 1000, uniform noise, half the mechanisms linear."""
    return simulate(np.random.default_rng(seed), **changes).X


def show(title: str, header: list[str], rows: Iterable[Iterable[Any]]) -> None:
    cells = [[_short(cell) for cell in row] for row in rows]
    print(f"## {title}\n\n{markdown_table(header, cells)}", flush=True)


def against(value: float, limit: float) -> str:
    return f"{limit:g}: {'met' if value <= limit else 'MISSED'}"


def _short(cell: Any) -> Any:
    return f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else cell
