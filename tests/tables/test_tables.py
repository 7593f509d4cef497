"""Any table, saved in any usual form, reads back the same; what cannot be used is refused."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from losam.tables import options
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions

NAMES = ["dose", "Größe (µm)", "soil moisture", "a,b", 'the "x"', "t°", "<b>", "y;z", "=1+1"]


@st.composite
def tables(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=5, unique=True))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    values = rng.normal(size=(draw(st.integers(20, 40)), len(names)))
    return pd.DataFrame(values * 10.0 ** rng.integers(0, 7, len(names)), columns=names).round(2)


def plain():
    return pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), columns=list("abc")).round(3)


def assert_reads_as(path, frame, **given):
    table = table_for_graph(path, ReadOptions(**given))
    assert table.names == list(frame.columns)
    np.testing.assert_allclose(table.values, frame.to_numpy(float), rtol=1e-12)
    return table


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table"


@settings(max_examples=400)
@given(
    frame=tables(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    delimiter=st.sampled_from(",;\t"),
    marks=st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), ("\u00a0", ",")]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    extras=st.sets(st.sampled_from(["title", "blank row", "blank column", "padding", "index"])),
)
def test_text_in_any_form(path, frame, encoding, delimiter, marks, ending, extras):
    spelling = str.maketrans({",": marks[0], ".": marks[1]})
    rows = [list(frame), *([f"{v:,.2f}".translate(spelling) for v in r] for r in frame.to_numpy())]
    if "padding" in extras:
        rows = [[f" {cell}  " for cell in row] for row in rows]
    if "index" in extras:
        rows = [[k - 1 if k else "", *row] for k, row in enumerate(rows)]
    if "blank column" in extras:
        rows = [[*row[:-1], "", row[-1], ""] for row in rows]
    if "blank row" in extras:
        rows[5:5] = [[], [""] * len(rows[0])]
    if "title" in extras:
        rows[:0] = [["Field trial 2024"], []]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))
    notes = " ".join(assert_reads_as(path, frame).notes)
    assert ("saved index" in notes) == ("index" in extras)
    assert ("line 1:" in notes) == ("title" in extras)


@settings(max_examples=25)
@given(tables(), st.booleans(), st.integers(0, 2))
def test_xlsx_and_parquet(path, frame, index, offset):
    frame = frame.rename(columns={"=1+1": "sum"})  # openpyxl would save that name as a formula
    with path.open("wb") as file:
        frame.to_excel(file, index=index, startrow=offset, startcol=offset)
    assert_reads_as(path, frame)
    frame.set_axis(frame.index[::-1].tolist()).to_parquet(path, index=index)
    assert_reads_as(path, frame)


@given(tables(), st.booleans())
def test_space_aligned_text(path, frame, index):
    frame = frame.rename(columns={'the "x"': "x"})
    path.write_text(frame.to_string(index=index, float_format="{:.2f}".format), encoding="utf-8")
    assert_reads_as(path, frame)


def test_a_choice_of_sheet(path):
    with path.open("wb") as file, pd.ExcelWriter(file) as book:
        plain().to_excel(book, sheet_name="First", index=False)
        (2 * plain()).to_excel(book, sheet_name="Second", index=False)
    with pytest.raises(ValueError, match=r"\(First, Second\): choose with sheet"):
        table_for_graph(path, ReadOptions())
    assert_reads_as(path, 2 * plain(), sheet="Second")


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", "NaN", "null", "?", "-", "#N/A", "."])
def test_missing_values_are_kept_dropped_or_refused_with_their_row(path, spelling):
    plain().mask(lambda X: X.b[4] == X).to_csv(path, index=False, na_rep=spelling)
    with pytest.raises(ValueError, match=r"'b' has a missing value on line 6.*drop_missing=True"):
        table_for_graph(path, ReadOptions(refuse_missing=True))
    assert_reads_as(path, plain().mask(lambda X: X.b[4] == X))
    table = assert_reads_as(path, plain().drop(4), drop_missing=True)
    assert table.notes == ["dropped 1 of 30 rows with missing values"]


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (lambda X: "north", "'z': constant or empty"),
        (lambda X: 7, "'z': constant or empty"),
        (lambda X: 3 * X.a, "'z': it is computed from 'a',"),
        (lambda X: X.a + X.c, "'z': it is computed from 'a', 'c',"),
    ],
)
def test_useless_columns_are_set_aside(path, column, message):
    plain().assign(z=column).to_csv(path, index=False)
    assert message in assert_reads_as(path, plain()).notes[0]


def test_repeated_names(path):
    plain().to_csv(path, index=False, header=["a", "b", "a"])
    with pytest.raises(ValueError, match=r"'a' is repeated.*number_repeats=True"):
        table_for_graph(path, ReadOptions())
    assert_reads_as(path, plain().rename(columns={"c": "a (2)"}), number_repeats=True)


def test_a_mark_that_could_be_either_is_asked_about(path):
    counts = pd.DataFrame({"a": np.arange(30) ** 3 + 700, "b": np.arange(30) % 7})
    path.write_text("a;b\n" + "".join(f"{a:,};{b}\n" for a, b in counts.to_numpy()))
    with pytest.raises(ValueError, match=r"'a' holds '1,043'.*decimal="):
        table_for_graph(path, ReadOptions())
    assert_reads_as(path, counts, decimal=".")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"a,b\n", "too few rows: 0"),
        (b"a,b\n1,2\n3,5\n", "too few rows: 2"),
        (b"1.5,2\n3,5\n", "header_row=0"),
        (bytes(range(256)) * 9, "binary"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"PAR1 cut short", "not a readable Parquet"),
        (b"a,b\n" + b"1,2\n" * 30 + b"1,2,3\n", "line 32 has 3 cells"),
        (b"a,b\n" + b"1,2\n" * (options.MAX_ROWS + 200), "limit of 5,000,000 rows"),
        (b"".join(b"c%d," % k for k in range(2001)) + b"\n" + b"1," * 2001, "limit of 2,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_usable_table(path, content, message):
    path.write_bytes(content)
    with pytest.raises(ValueError, match=message):
        table_for_graph(path, ReadOptions())
