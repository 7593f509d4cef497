"""Any table, saved in any usual form, reads back the same; any other file is named."""

import bz2
import csv
import gzip
import io
import lzma
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import LONG_TABLE, SHORT_TABLE, assert_reads_as, plain, read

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


def zipped(content, names=("t.csv",)):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return out.getvalue()


@settings(max_examples=400)
@given(
    frame=tables(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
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
    if (encoding, ending) == ("cp1252", "\r"):  # only classic Mac programs end lines so
        encoding = "macroman"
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


@given(
    st.sampled_from([gzip.compress, bz2.compress, lzma.compress, zipped]),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_compressed_files_read_as_their_content_or_say_they_are_damaged(path, pack, sep, damaged):
    packed = pack(SHORT_TABLE.to_csv(index=False, sep=sep).encode())
    path.write_bytes(packed[: len(packed) // (1 + damaged)])
    if damaged:
        with pytest.raises(ValueError, match="not a readable"):
            read(path)
    else:
        np.testing.assert_array_equal(read(path).values, SHORT_TABLE)


def test_the_limit_holds_once_unpacked(path, monkeypatch):
    monkeypatch.setattr("losam.tables.options.MAX_BYTES", 10_000)
    path.write_bytes(gzip.compress(b"a,b\n" + b"1,2\n" * 10_000))
    with pytest.raises(ValueError, match="over the limit"):
        read(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gzip.compress(b"X\n\x00\x00\x00\x03"), "an R data file"),
        (b'[\n {"a": 1}]', "a JSON file"),
        (b"SQLite format 3\x00", "an SQLite database"),
        (zipped(b"", ["content.xml"]), "an OpenDocument file"),
        (zipped(b"", ["a.csv", "b.csv"]), r"holds 2 files \(a.csv, b.csv\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(path, content, words):
    path.write_bytes(content)
    with pytest.raises(ValueError, match=words):
        read(path)


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_spss_and_stata_with_their_value_labels(path, write):
    table = SHORT_TABLE.assign(sex=np.resize([1, 2, 2], 60), scale=np.resize([1, 2, 3, 4, 5], 60))
    table.loc[3, "a"] = np.nan
    labels = {"sex": {1: "male", 2: "female"}, "scale": {1: "never", 5: "always"}}
    write(table, str(path), variable_value_labels=labels)
    found = read(path)
    assert found.levels[-2:] == [["female", "male"], None]
    np.testing.assert_array_equal(found.values, table.assign(sex=2 - table.sex))


def test_a_formula_with_no_value_is_refused(table, tmp_path):
    table.to_excel(path := tmp_path / "t.xlsx", index=False)
    book = openpyxl.load_workbook(path)
    book.active["B7"] = "=A7*2"
    book.save(path)
    with pytest.raises(ValueError, match=r"cell B7 .* formula with no stored value"):
        table_for_graph(path, ReadOptions())


def test_a_lazy_frame_is_collected():
    class Lazy:
        def collect(self):
            return LONG_TABLE

    assert read(Lazy()).names == list(LONG_TABLE)


def test_names_of_mixed_types_and_a_named_index(table, tmp_path):
    assert table_for_graph(
        table.set_axis([0, "a", 2.5, "b"], axis=1), ReadOptions(exclude=[0])
    ).names == ["a", 2.5, "b"]
    table.set_axis(pd.Index(np.arange(200) ** 2, name="plot")).to_parquet(tmp_path / "t")
    assert table_for_graph(tmp_path / "t", ReadOptions()).names == list(table)


def test_repeated_names(path):
    plain().to_csv(path, index=False, header=["a", "b", "a"])
    with pytest.raises(ValueError, match=r"'a' is repeated.*number_repeats=True"):
        table_for_graph(path, ReadOptions())
    assert_reads_as(path, plain().rename(columns={"c": "a (2)"}), number_repeats=True)


def test_text_and_gaps_read_alike(read_each_form, table):
    table["dose"] = np.resize(["none", "low dose", None, "high dose", "low dose"], 200)
    table["code"] = np.resize([10, 2, 7], 200)
    table.loc[[0, 199], ["a", "b", "c", "other"]] = np.nan
    table.loc[5, "a"] = 123456
    found = read_each_form(table, categorical=["code"], missing=["123456"])
    assert found.levels == [*[None] * 4, ["high dose", "low dose", "none"], ["2", "7", "10"]]
    np.testing.assert_array_equal(found.values[:5, 4], [2, 1, np.nan, 0, 1])
    assert np.flatnonzero(np.isnan(found.values[:, 1])).tolist() == [0, 5, 199]
    assert "a 1.5%" in " ".join(found.notes)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-32"])
def test_an_encoding_that_is_not_guessed_is_read_as_the_message_advises(path, encoding):
    path.write_bytes(SHORT_TABLE.to_csv(index=False).encode(encoding))
    with pytest.raises(ValueError, match=f"encoding.*{encoding}"):
        assert_reads_as(path, SHORT_TABLE)
    assert_reads_as(path, SHORT_TABLE, encoding=encoding)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("head_bytes", range(200, 212, 2))
def test_a_head_that_ends_inside_a_character(path, encoding, head_bytes, monkeypatch):
    monkeypatch.setattr("losam.tables.parsing.text.HEAD_BYTES", head_bytes)
    frame = SHORT_TABLE.assign(**{"größe": ["한국어" * 9, "🙂" * 9] * 30})
    path.write_bytes(frame.to_csv(index=False).encode(encoding))
    table = table_for_graph(path, ReadOptions(delimiter=","))
    assert table.names[-1] == "größe" and set(table.sheet.fields[-1].labels) == set(frame["größe"])
