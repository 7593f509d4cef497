"""Run one method on a batch of seeds."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from losam.base.checks import checked_order, checked_table
from losam.base.graphs import orders_fitting
from losam.evaluation.runner.isolation import Record, run_seeds
from losam.evaluation.store import read_samples, write_json
from losam.methods import registry
from losam.methods.result import Ordering
from losam.structure.local_score.metadata import Metadata


def run(inputs: list[Path], outputs: list[Path], time_limit: float, **method: Any) -> None:
    """Fit one method to each sample of a batch, and record any failure."""
    seeds = read_samples(inputs[0])
    prepare = partial(_prepare, inputs[0], **method)
    is_users = "function" in method or "command" in method
    write_json(outputs[0], {"runs": run_seeds(prepare, seeds, time_limit, may_spawn=is_users)})


def _prepare(
    data: Path,
    told_of_shifts: bool = False,
    oracle: bool = False,
    **method: Any,
) -> Callable[[int], Record]:
    samples = read_samples(data)
    fit = None if oracle else _load(**method)
    takes_any_table = "method" in method and registry.lookup(method["method"]).takes_any_table

    def task(seed: int) -> Record:
        X = samples[seed].X
        if not (takes_any_table and np.isnan(X).any()):
            X = checked_table(X, wide=True)[0]
        if not fit:
            found = Ordering(orders_fitting(samples[seed].truth, 1, seed)[0])
        elif told_of_shifts:
            shifted = import_module("losam.evaluation.shifted")
            found = shifted.fit_shifted(samples[seed], method["method"], seed, **method["params"])
        elif "method" in method and method["params"].get("roots") == "truth":
            found = fit(X, seed, roots=np.flatnonzero(~samples[seed].truth.any(axis=0)).tolist())
        elif (coded := samples[seed].categorical) is not None and takes_any_table:
            found = fit(X, seed, metadata=Metadata(coded, np.zeros(X.shape, bool)))
        else:
            found = fit(X, seed)
        edges = None if found.adjacency is None else np.argwhere(found.adjacency).tolist()
        record: Record = {
            "order": checked_order(found.order, X.shape[1]),
            "roots": found.roots,
            "edges": edges,
        }
        if found.certainty and X.shape[1] == 2:  # for accuracy against the share decided
            record["certainty"] = found.certainty()
        if found.assessment:
            record["rated"] = [
                [*edge, round(rated.direction, 4), rated.verdict != "undecided"]
                for edge, rated in found.assessment.probabilities.items()
            ]
        return record | {"implied": found.implied}

    return task


def _load(
    params: dict[str, Any], method: str = "", function: str = "", command: list[str] | None = None
) -> Callable[..., Ordering]:
    if method:
        fit = partial(registry.load(method), **params)
        brief = {"epochs": 1} if "epochs" in registry.lookup(method).settings else {}
        with suppress(Exception):  # a small fit, so that no run is timed with the imports
            fit(np.random.default_rng(0).random((30, 2)), 0, **brief)
        return fit
    external = import_module("losam.evaluation.external")
    return (
        external.from_command(command, params)
        if command
        else external.from_function(function, params)
    )
