"""Turn a batch of orders into graphs."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from losam.evaluation.runner.isolation import Record, run_seeds
from losam.evaluation.store import read_json, read_samples, write_json
from losam.methods.pruning import registry


def run(
    inputs: list[Path],
    outputs: list[Path],
    method: str,
    edges: str,
    time_limit: float,
    keep_own: bool,
    cutoff: float = 0.05,
) -> None:
    """Prune each order to a graph. With `keep_own`, a run that came with a graph keeps it."""
    read_samples(inputs[0])  # a damaged file fails the job, and not each of its runs
    runs = {run["seed"]: run for run in read_json(inputs[1])["runs"]}
    orders = {}
    for seed, record in runs.items():
        record["order_seconds"] = record.pop("seconds", None)
        if keep_own and record.get("edges") is not None:
            record.update(edge_rule="own", graph_seconds=0.0)
        elif record["status"] == "ok":
            orders[seed] = record["order"]
            record["implied"] = False
            record.pop("rated", None)  # of edges that are now chosen anew
    for record in run_seeds(
        partial(_prepare, inputs[0], orders, edges, cutoff), orders, time_limit
    ):
        record["graph_seconds"] = record.pop("seconds", None)
        if "reason" in record:
            record["reason"] = f"choosing edges: {record['reason']}"
        runs[record["seed"]].update(record)
    write_json(outputs[0], {"method": method, "edge_rule": edges, "runs": list(runs.values())})


def _prepare(
    data: Path, orders: dict[int, list[int]], rule: str, cutoff: float
) -> Callable[[int], Record]:
    samples = read_samples(data)
    choose = registry.load(rule)
    with suppress(Exception):  # a small fit, so that no run is timed with the imports
        choose(np.random.default_rng(0).random((30, 2)), [0, 1], 0, cutoff)
    return lambda seed: {
        "edges": np.argwhere(choose(samples[seed].X, orders[seed], seed, cutoff)).tolist()
    }
