"""For each data set and metric: how far the first method is ahead of the best of the others."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from losam.base.text_tables import write_tables
from losam.evaluation.figures.phrases import in_own_units
from losam.evaluation.figures.selection import Spec, labels, metrics_of
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.paired import differences, mean_difference


def draw(runs: pd.DataFrame, spec: Spec, stem: Path) -> None:
    """Write the lead of one method of `spec`, and the numbers behind, beside `stem`."""
    first = next(iter(spec["methods"]))
    rows = []
    numbers = []
    for dataset, part in runs.groupby("dataset", sort=False):
        names = labels(part, spec)
        cells = []
        rivals = [method for method in part["method"].unique() if method != first]
        for metric in metrics_of(spec):
            found = {r: mean_difference(differences(part, first, r, metric)) for r in rivals}
            numbers += [
                {"dataset": dataset, "metric": metric, "rival": rival, **asdict(difference)}
                for rival, difference in found.items()
            ]
            usable = [(d.mean, rival) for rival, d in found.items() if d.pairs]
            if usable:
                d = in_own_units(found[rival := min(usable)[1]], metric)
                cells.append(f"{d.mean:+.3f} [{d.low:+.3f}, {d.high:+.3f}] {names[rival]}")
            else:
                cells.append("")
        rows.append([spec["titles"][dataset], *cells, int(part["failed"].sum())])
    caption = (
        f"{spec['caption']} {spec['methods'][first]['label']} minus its closest rival: the mean"
        " paired difference, with its 95% confidence interval. A negative SHD means fewer errors."
    )
    write_tables(stem, caption, ["Data set", *metrics_of(spec).values(), "Missing runs"], rows)
    write_numbers(stem.with_suffix(".csv"), pd.DataFrame(numbers))
