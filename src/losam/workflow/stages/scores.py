"""Score every run of one experiment."""

from pathlib import Path
from typing import Any

import numpy as np

from losam.data.sample import Sample
from losam.scores.metrics import all_metrics
from losam.scores.runs import write_runs
from losam.workflow.store import read_json, read_samples


def run(
    inputs: list[Path], outputs: list[Path], seeds: list[int], settings: dict[str, Any]
) -> None:
    """`inputs` holds each batch of data, followed by the graphs found on it."""
    rows = []
    for path in inputs:
        if path.suffix == ".npz":
            dataset, samples = path.parent.name, read_samples(path)
            continue
        stored = read_json(path)
        shared = {"dataset": dataset, **settings[dataset], **stored}
        rows += [
            shared | _scored(record, samples[record["seed"]])
            for record in stored["runs"]
            if record["seed"] in range(*seeds)
        ]
    write_runs(outputs[0], rows)


def _scored(record: dict[str, Any], sample: Sample) -> dict[str, Any]:
    row = record | dict(zip(("n", "d"), sample.X.shape, strict=True))
    row.update(sortability=sample.sortability, draws=sample.draws, true_edges=sample.truth.sum())
    if record["status"] == "ok":
        found = np.zeros_like(sample.truth)
        for cause, effect in record["edges"]:
            found[cause, effect] = 1
        row.update(all_metrics(sample.truth, record["order"], found, record["roots"]))
        row["found_edges"] = found.sum()
    return row | {"order": " ".join(map(str, record.get("order", [])))}
