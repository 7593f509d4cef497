"""Turn a batch of orders into graphs."""

from importlib import import_module
from pathlib import Path

import numpy as np

from losam.workflow.isolation import Record, run_seeds
from losam.workflow.store import read_json, read_samples, write_json


def run(
    inputs: list[Path],
    outputs: list[Path],
    method: str,
    edges: str,
    time_limit: float,
    cutoff: float | None = None,
) -> None:
    samples = read_samples(inputs[0])
    runs = {run["seed"]: run for run in read_json(inputs[1])["runs"]}
    for record in runs.values():
        record["order_seconds"] = record.pop("seconds", None)

    def task(seed: int) -> Record:
        X, order = samples[seed].X, runs[seed]["order"]
        if edges == "own":
            return {}
        if edges == "cam":
            adjacency = import_module("losam.graph.cam").cam_pruning(X, order, cutoff)
        else:
            adjacency = import_module("losam.graph.likelihood").likelihood_edges(X, order, seed)
        return {"edges": np.argwhere(adjacency).tolist()}

    ordered = [seed for seed, record in runs.items() if record["status"] == "ok"]
    for record in run_seeds(lambda: task, ordered, time_limit):
        record["graph_seconds"] = record.pop("seconds", None)
        if "reason" in record:
            record["reason"] = f"choosing edges: {record['reason']}"
        runs[record["seed"]].update(record)
    write_json(outputs[0], {"method": method, "edge_rule": edges, "runs": list(runs.values())})
