"""Times, lags, the order of the rows, and the column that names what was set by hand."""

import numpy as np
import pandas as pd
import pytest
from questions import notice_of, warning_kinds
from reading import LONG_TABLE
from troubles import CASES

import losam
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y %H:%M", "%b %d, %Y", "%d %B %Y", "%Y%m%d"],
)
@pytest.mark.parametrize("step", ["D", "7D", "MS", "ME"])
def test_dates_as_people_write_them(table, form, step):
    dates = pd.date_range("2001-01-01", periods=201, freq=step).delete(100).strftime(form)
    shuffled = table.assign(day=dates).sample(frac=1, random_state=0)
    found = table_for_graph(shuffled, ReadOptions(lags=2, time="day"))
    np.testing.assert_array_equal(found.values, table)
    assert np.flatnonzero(np.diff(found.steps) != 1).tolist() == [99]
    assert found.steps[100] - found.steps[99] > 2


@pytest.mark.parametrize(
    "write",
    [
        "2020-W{:02}".format,
        "week {}".format,
        lambda k: f"{2000 + k // 4}Q{k % 4 + 1}",
        lambda k: k / 10,
    ],
)
def test_no_lag_crosses_a_unit(table, write):
    panel = table.assign(shop=np.arange(200) // 20, t=[write(k % 20 + 1) for k in range(200)])
    steps = table_for_graph(panel[::-1], ReadOptions(lags=1, time="t", unit="shop")).steps
    assert np.flatnonzero(np.diff(steps) != 1).tolist() == list(range(19, 199, 20))


@pytest.mark.parametrize(
    ("column", "options", "message"),
    [
        (
            np.arange(200) // 2,
            {"lags": 1, "time": "z"},
            "'0' is repeated in 'z', on rows 0, 1.*unit",
        ),
        (
            ["soon", *pd.date_range("2020", periods=199).astype(str)],
            {"lags": 1, "time": "z"},
            "'soon' on row 0",
        ),
        (np.arange(200), {"lags": 25, "time": "z"}, "limit of 24"),
        (
            np.resize(["", "a, oter"], 200),
            {"intervened": "z"},
            "'oter'; did you mean 'other'.*row 1",
        ),
    ],
)
def test_faults_in_times_and_experiments(table, column, options, message):
    with pytest.raises(ValueError, match=message):
        table_for_graph(table.assign(z=column), ReadOptions(**options))


def test_a_cell_may_name_several_variables(table):
    table["set"] = np.resize(["a; b", "none", "c+a", None], 200)
    found = table_for_graph(table, ReadOptions(intervened="set")).intervened[:4] > 0
    assert found.astype(int).tolist() == [[0, 1, 1, 0], [0] * 4, [1, 1, 0, 0], [0] * 4]


def test_too_few_lags_draw_a_warning_that_says_how_many():
    short, long = (losam.discover(CASES / "long-delay.csv", time="day", lags=k) for k in (2, 4))
    assert "Give lags=4" in short.warnings[0]
    assert "lags" not in warning_kinds(long)


@pytest.mark.parametrize("keys", [["b"], ["kind", "a"]])
def test_a_sorted_file_gets_a_note_and_no_warning(keys):
    table = LONG_TABLE.assign(
        kind=np.where(LONG_TABLE["c"] + 3 * LONG_TABLE["other"] > 35, "big", "small")
    )
    found = losam.discover(table.sort_values(keys))
    assert keys[0] in notice_of(found, "row_order").columns
    assert "time_series" not in warning_kinds(found)
