"""Run one method on a batch of seeds."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from losam.data.checks import checked_order, checked_table
from losam.ordering import registry
from losam.ordering.result import Ordering
from losam.workflow.isolation import Record, run_seeds
from losam.workflow.store import read_samples, write_json


def run(inputs: list[Path], outputs: list[Path], time_limit: float, **method: Any) -> None:
    samples = read_samples(inputs[0])

    def prepare() -> Callable[[int], Record]:
        fit = _load(**method)

        def task(seed: int) -> Record:
            X = checked_table(samples[seed].X)[0]
            found = fit(X, seed)
            edges = None if found.adjacency is None else np.argwhere(found.adjacency).tolist()
            order = checked_order(found.order, X.shape[1])
            return {"order": order, "roots": found.roots, "edges": edges}

        return task

    write_json(outputs[0], {"runs": run_seeds(prepare, samples, time_limit)})


def _load(
    params: dict[str, Any], method: str = "", function: str = "", command: list[str] | None = None
) -> Callable[..., Ordering]:
    if method:
        fit = partial(registry.load(method), **params)
        with suppress(Exception):  # a small fit, so that no run is timed with the imports
            fit(np.random.default_rng(0).random((30, 2)), 0)
        return fit
    external = import_module("losam.workflow.external")
    theirs = (
        external.from_command(command, params)
        if command
        else external.from_function(function, params)
    )
    return lambda X, seed: Ordering(theirs(X, seed))
