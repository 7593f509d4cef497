"""Score every run of one experiment."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.metrics.accuracy import all_metrics
from losam.evaluation.metrics.columns import METRICS
from losam.evaluation.metrics.directions import judged_arrows, judged_treatment
from losam.evaluation.metrics.runs import read_runs, write_runs
from losam.evaluation.store import read_json, read_samples


def run(
    inputs: list[Path],
    outputs: list[Path],
    seeds: list[int],
    settings: dict[str, Any],
    with_arrows: list[str],
    borrowed: dict[str, dict[str, list[str]]] | None = None,
    machines: Sequence[str | None] = (None, None),
) -> None:
    """`inputs` holds each batch of data, followed by the graphs found on it.

    Runs that are `borrowed`, by data set, batch and method, come from published scores: the last
    input. `machines` labels the fitted runs, and the borrowed ones.
    """
    rows = []
    published = read_runs(inputs.pop()) if borrowed else None
    for path in inputs:
        if path.suffix == ".npz":
            dataset = path.parent.name
            samples = read_samples(path)
            if borrowed and (methods := borrowed[dataset][path.stem]):
                wanted = {seed: sample for seed, sample in samples.items() if seed in range(*seeds)}
                kept = import_module("losam.evaluation.metrics.joining").borrow(
                    published, dataset, methods, wanted
                )
                rows += [settings[dataset] | row | {"machine": machines[1]} for row in kept]
            continue
        stored = read_json(path)
        shared = {"dataset": dataset, **settings[dataset], **stored, "machine": machines[0]}
        rows += [
            shared | _scored(record, samples[record["seed"]], dataset in with_arrows)
            for record in stored["runs"]
            if record["seed"] in range(*seeds)
        ]
    write_runs(outputs[0], rows, [key for of_dataset in settings.values() for key in of_dataset])


def _scored(record: dict[str, Any], sample: Sample, judged: bool) -> dict[str, Any]:
    row = record | dict(zip(("n", "d"), sample.X.shape, strict=True))
    row.update(sortability=sample.sortability, draws=sample.draws, true_edges=sample.truth.sum())
    if record["status"] == "ok":
        found = np.zeros_like(sample.truth)
        for cause, effect in record["edges"]:
            found[cause, effect] = 1
        order = None if record.get("implied") else record["order"]
        row.update(all_metrics(sample.truth, order, found, record["roots"], record["seed"]))
        if sample.tiered:  # no edge is claimed, so only directions can be right or wrong
            row.update(dict.fromkeys({*METRICS, "shd_once"} - {"a_top", "found_edges"}))
        if judged:
            row["arrows"] = judged_arrows(sample, found, record.get("rated", []))
        if sample.by_lot is not None:
            row.update(judged_treatment(sample, found, record.get("rated", [])))
    if judged:
        row["weight"] = float(sample.weight)
    return row | {"order": " ".join(map(str, record.get("order", [])))}
