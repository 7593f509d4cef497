"""Categories, gaps, dirt, times and experiments, in files and in frames alike."""

import numpy as np
import openpyxl
import pandas as pd
import pyarrow
import pytest
from troubles import CASES, abc

from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


@pytest.fixture
def table():
    return abc(np.random.default_rng(0), 200).round(3)


@pytest.fixture(params=["frame", "arrow", "csv", "tsv", "parquet", "xlsx"])
def read(request, tmp_path):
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


def notes(frame, **options):
    return " ".join(table_for_graph(frame, ReadOptions(**options)).notes)


def test_text_and_gaps_read_alike(read, table):
    table["dose"] = np.resize(["none", "low dose", None, "high dose", "low dose"], 200)
    table["code"] = np.resize([10, 2, 7], 200)
    table.loc[[0, 199], ["a", "b", "c", "other"]] = np.nan
    table.loc[5, "a"] = 123456
    found = read(table, categorical=["code"], missing=["123456"])
    assert found.levels == [*[None] * 4, ["high dose", "low dose", "none"], ["2", "7", "10"]]
    np.testing.assert_array_equal(found.values[:5, 4], [2, 1, np.nan, 0, 1])
    assert np.flatnonzero(np.isnan(found.values[:, 1])).tolist() == [0, 5, 199]
    assert "a 1.5%" in " ".join(found.notes)


def test_a_table_of_nothing_but_text(read):
    words = pd.DataFrame(
        np.random.default_rng(0).choice(["#1", "a b", "c"], (60, 3)), columns=[*"xyz"]
    )
    assert read(words).values.shape == (60, 3)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([f"person {k}" for k in range(200)], "'z' looks like an identifier or free text"),
        (pd.date_range("2020", periods=200), "'z' holds dates.*time='z'"),
        ([*map(str, range(199)), "broken"], "'z' holds text among its numbers .'broken' on"),
    ],
)
def test_a_named_column_that_is_no_variable_is_refused_with_a_keyword(read, table, column, message):
    with pytest.raises(ValueError, match=message) as error:
        read(table.assign(z=column), columns=[*table, "z"])
    assert "exclude=['z']" in str(error.value)
    assert "--" not in str(error.value)


def test_names_of_mixed_types_and_a_named_index(table, tmp_path):
    assert table_for_graph(
        table.set_axis([0, "a", 2.5, "b"], axis=1), ReadOptions(exclude=[0])
    ).names == ["a", 2.5, "b"]
    table.set_axis(pd.Index(np.arange(200) ** 2, name="plot")).to_parquet(tmp_path / "t")
    assert table_for_graph(tmp_path / "t", ReadOptions()).names == list(table)


def test_a_formula_with_no_value_is_refused(table, tmp_path):
    table.to_excel(path := tmp_path / "t.xlsx", index=False)
    book = openpyxl.load_workbook(path)
    book.active["B7"] = "=A7*2"
    book.save(path)
    with pytest.raises(ValueError, match=r"cell B7 .* formula with no stored value"):
        table_for_graph(path, ReadOptions())


@pytest.mark.parametrize("code", [-999, -9999.9, 9999, 99, -99, -1])
def test_codes_for_missing(table, code):
    table.loc[:9, "a"] = code
    assert np.isnan(table_for_graph(table, ReadOptions()).values).sum() == 10
    assert not np.isnan(table_for_graph(table, ReadOptions(as_is=True)).values).any()


def test_a_value_that_only_looks_like_a_code_stays(table):
    table = table.assign(
        score=np.arange(200) % 100, vote=np.resize([-1, 0, 1], 200), dev=np.arange(200) % 31 - 9
    )
    assert "code" not in notes(table.assign(price=np.resize([9.99, 19.99, 29.99, 99.99], 200)))


def test_a_zero_that_stands_apart_is_asked_about(table):
    table.loc[:9, ["a"]] = 0
    table["yes"] = np.arange(200) % 2
    assert "missing=['a=0']" in notes(table)
    assert np.isnan(table_for_graph(table, ReadOptions(missing=["a=0"])).values).sum(
        axis=0
    ).tolist() == [0, 10, 0, 0, 0]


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


@pytest.mark.parametrize("name", ["fahrenheit", "ratio", "total"])
def test_a_computed_column_is_set_aside(name):
    assert f"set aside '{name}': it is computed from" in notes(CASES / f"computed-{name}.csv")
    for seed in range(10):
        a, b, other = np.random.default_rng(seed).uniform(10, 40, (3, 300))
        formula = {"fahrenheit": 1.8 * a + 32, "ratio": 100 * a / b, "total": a + b}[name]
        frame = pd.DataFrame({"a": a, "b": b, "other": other, name: formula}).round(seed % 3)
        assert f"set aside '{name}': it is computed from 'a'" in notes(frame)


def test_a_tight_relation_is_not_computed(table):
    close = table.a + np.random.default_rng(1).normal(0, 0.002, 200)
    assert "computed" not in notes(table.assign(close=close.round(3)))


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


def test_labels_that_look_alike_are_one_level(table):
    table["soil"] = np.resize(
        ["sandy loam", "sandy\u00a0loam ", "argil\u00e9", "argile\u0301\0"], 200
    )
    assert table_for_graph(table, ReadOptions()).levels[-1] == ["argilé", "sandy loam"]


def test_a_row_of_totals_leaves_no_label_behind(table):
    table = table.assign(day=pd.date_range("2020", periods=200).astype(str), kind=[*"xy"] * 100)
    table.loc[200] = [*table.sum(numeric_only=True), "Total", "all"]
    assert table_for_graph(table, ReadOptions(lags=1, time="day")).levels[-1] == ["x", "y"]
