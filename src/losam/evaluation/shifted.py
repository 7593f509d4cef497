"""Run a method on rows in which variables were shifted, telling it which."""

from dataclasses import replace

import numpy as np
import pandas as pd

from losam.base.notices import Notices
from losam.evaluation.datasets.sample import Sample
from losam.methods import registry
from losam.methods.design import design_for
from losam.methods.result import Ordering
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


def fit_shifted(sample: Sample, method: str, seed: int, **params: object) -> Ordering:
    """A method's result when it is told which regime each row comes from."""
    assert sample.shifts is not None
    d = sample.X.shape[1]
    table = table_for_graph(pd.DataFrame(sample.X), options := ReadOptions(as_is=True))
    design = design_for(replace(table, shifts=sample.shifts), options, None, method, Notices())
    found = registry.load(method)(
        design.values, seed, constraints=design.constraints, metadata=design.metadata, **params
    )
    assert found.adjacency is not None
    adjacency = found.adjacency[:d, :d]
    roots = np.flatnonzero(~adjacency.any(axis=0)).tolist()
    return Ordering([j for j in found.order if j < d], roots, adjacency)
