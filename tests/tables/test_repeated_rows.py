"""Rows that were pasted in twice, and rows that stand for several cases."""

import numpy as np
import pandas as pd
import pytest
from reading import SHORT_TABLE, read

from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


def test_pasted_rows_count_once_and_natural_repeats_stay(table):
    rng = np.random.default_rng(0)
    assert len(table_for_graph(pd.concat([table, *[table[:3]] * 30]), ReadOptions()).values) == 200
    assert len(table_for_graph(pd.concat([table.round(1)] * 3), ReadOptions()).values) in range(
        195, 201
    )
    design = np.tile(np.indices((3, 3, 4)).reshape(3, -1).T, (5, 1))
    sparse = rng.exponential(size=(500, 3)) * (rng.random((500, 3)) < 0.3)
    for natural in (rng.integers(0, 5, (900, 3)), rng.integers(0, 2, (900, 10)), design, sparse):
        assert len(table_for_graph(natural, ReadOptions()).values) == len(natural)


@pytest.mark.parametrize(("count", "words"), [(1.5, "Survey weights"), (-1, "whole number from 0")])
def test_counts_are_whole_numbers(count, words):
    with pytest.raises(ValueError, match=f"'w', given for counts.*{words}"):
        read(SHORT_TABLE.assign(w=count), counts="w")
