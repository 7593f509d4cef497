"""Published runs beside new ones, once the regenerated data are shown to be the published data."""

from typing import Any

import numpy as np
import pandas as pd

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.metrics.accuracy import a_top
from losam.methods.baselines import direct_lingam


def borrow(
    published: pd.DataFrame, dataset: str, methods: list[str], samples: dict[int, Sample]
) -> list[Any]:
    """The published runs of `methods` on these samples, as rows of `runs.csv`."""
    runs = published[(published["dataset"] == dataset) & published["seed"].isin(samples)]
    refits = []
    for run in runs[runs["status"] == "ok"].itertuples():
        sample = samples[run.seed]
        order = [int(k) for k in run.order.split()]
        same = sample.X.shape == (run.n, run.d) and sample.truth.sum() == run.true_edges
        same = same and np.isclose(sample.sortability, run.sortability, atol=2e-6, equal_nan=True)
        # A method's own graph may fit many orders, and its A_top be their mean.
        same = same and (
            run.edge_rule == "own" or abs(a_top(sample.truth, order) - run.a_top) < 2e-6
        )
        if not same:
            raise ValueError(
                f"seed {run.seed} of {dataset} is not the published data set, so its scores cannot"
                " be joined"
            )
        if run.method == "direct-lingam":  # it costs nothing, and sees the values themselves
            refits.append(direct_lingam.fit(sample.X, run.seed).order == order)
    if refits and np.mean(refits) < 0.8:  # another processor may tip a near tie
        raise ValueError(
            f"the values of {dataset} are not the published ones, so its scores cannot be joined"
        )
    return runs[runs["method"].isin(methods)].to_dict("records")
