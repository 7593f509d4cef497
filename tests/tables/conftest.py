import numpy as np
import pyarrow
import pytest
from troubles import abc

from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table"


@pytest.fixture
def table():
    return abc(np.random.default_rng(0), 200).round(3)


@pytest.fixture(params=["frame", "arrow", "csv", "tsv", "parquet", "xlsx"])
def read_each_form(request, tmp_path):
    """Reads a frame, by way of each form."""

    def through(frame, **options):
        path = tmp_path / f"t.{request.param}"
        forms = {
            "frame": lambda: frame,
            "arrow": lambda: pyarrow.table(frame),
            "csv": lambda: frame.to_csv(path, index=False),
            "tsv": lambda: frame.to_csv(path, index=False, sep="\t"),
            "parquet": lambda: frame.to_parquet(path),
            "xlsx": lambda: frame.to_excel(path, index=False),
        }
        made = forms[request.param]()
        return table_for_graph(path if made is None else made, ReadOptions(**options))

    return through
