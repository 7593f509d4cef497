"""Tables and short cuts for the tests of reading and cleaning."""

import numpy as np
import pandas as pd
from troubles import abc

from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions

N = 400
LONG_TABLE = abc(np.random.default_rng(0), N).round(3)
SHORT_TABLE = abc(np.random.default_rng(0), 60).round(2)
TRUE = {("feed", "size"), ("size", "mass"), ("light", "mass"), ("mass", "price")}


def read(table, **options):
    return table_for_graph(table, ReadOptions(**options))


def plain():
    return pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), columns=list("abc")).round(3)


def assert_reads_as(path, frame, **given):
    table = table_for_graph(path, ReadOptions(**given))
    assert table.names == list(frame.columns)
    np.testing.assert_allclose(table.values, frame.to_numpy(float), rtol=1e-12)
    return table


def notes(frame, **options):
    return " ".join(table_for_graph(frame, ReadOptions(**options)).notes)
