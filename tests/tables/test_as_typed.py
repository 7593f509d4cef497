"""Cells and files as people have them, columns that belong together, and cleaning that spares."""

import bz2
import gzip
import io
import lzma
import zipfile
from itertools import permutations

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from troubles import CASES, abc, draw

from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions

TABLE = abc(np.random.default_rng(0), 60).round(2)


def read(table, **options):
    return table_for_graph(table, ReadOptions(**options))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("typed") / "table"


@given(
    values=st.lists(st.integers(-(10**7), 10**7), min_size=30, max_size=30, unique=True),
    form=st.sampled_from(
        ["{} kg", "{}kg", "{}°C", "{} mg/dL", "${}", "{} €", "{}%", "CHF {}", "{} m²"]
    ),
    limit=st.sampled_from(["", "<", "> ", "≤", ">="]),
    comma=st.booleans(),
)
def test_units_and_limits_give_the_numbers(path, values, form, limit, comma):
    numbers = [f"{value / 100:.2f}".replace(".", "," if comma else ".") for value in values]
    cells = [limit * (k < 3) + form.format(number) for k, number in enumerate(numbers)]
    TABLE[:30].assign(z=cells).to_csv(path, index=False, sep=";")
    found = read(path, as_is=True)
    np.testing.assert_allclose(found.values[:, -1], np.array(values) / 100)
    assert found.sheet.fields[-1].unit == form.format("").strip()
    assert ("only a limit" in str(found.notes)) == bool(limit)


@pytest.mark.parametrize("forms", [("${}", "¥{}"), ("{} kg", "{} lb"), ("{} mW", "{} MW")])
def test_mixed_units_are_refused_by_name(forms):
    cells = [forms[k % 2].format(x) for k, x in enumerate(TABLE.a)]
    with pytest.raises(ValueError, match=r"'z' mixes units or currencies .* on row 0.* on row 1"):
        read(TABLE.assign(z=cells))


@pytest.mark.parametrize(
    "levels", [["<5", "5-12", "12+"], ["<7.5", ">=7.5"], ["1st", "2nd", "3rd"]]
)
def test_bands_and_classes_stay_categories(levels):
    assert set(read(TABLE.assign(z=np.resize(levels, 60))).levels[-1]) == set(levels)


def test_thousands_are_settled_by_the_rest_of_the_file_or_refused(path):
    with pytest.raises(ValueError, match="'salary' holds '36,244'"):
        read(CASES / "thousands.csv")
    draw("thousands", 0).assign(share=np.linspace(0.1, 0.9, 500).round(2)).to_csv(path, index=False)
    assert read(path).values[:, 1].min() > 20_000


def zipped(content, names=("t.csv",)):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return out.getvalue()


@given(
    st.sampled_from([gzip.compress, bz2.compress, lzma.compress, zipped]),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_compressed_files_read_as_their_content_or_say_they_are_damaged(path, pack, sep, damaged):
    packed = pack(TABLE.to_csv(index=False, sep=sep).encode())
    path.write_bytes(packed[: len(packed) // (1 + damaged)])
    if damaged:
        with pytest.raises(ValueError, match="not a readable"):
            read(path)
    else:
        np.testing.assert_array_equal(read(path).values, TABLE)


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
    table = TABLE.assign(sex=np.resize([1, 2, 2], 60), scale=np.resize([1, 2, 3, 4, 5], 60))
    table.loc[3, "a"] = np.nan
    labels = {"sex": {1: "male", 2: "female"}, "scale": {1: "never", 5: "always"}}
    write(table, str(path), variable_value_labels=labels)
    found = read(path)
    assert found.levels[-2:] == [["female", "male"], None]
    np.testing.assert_array_equal(found.values, table.assign(sex=2 - table.sex))


@pytest.mark.parametrize("form", ["soil_{}", "soil{}", "soil.{}", "cat__soil_{}", "C(soil)[T.{}]"])
@pytest.mark.parametrize("dropped", [0, 1])
def test_indicators_become_their_category(form, dropped):
    soil = np.random.default_rng(0).choice(levels := ["clay", "loam", "peat", "sand"], 60)
    table = TABLE.assign(**{form.format(level): soil == level for level in levels[dropped:]})
    found = read(table)
    assert found.names == [*TABLE, "soil"]
    assert list(found.sheet.fields[-1].texts()) == [
        "(other)" if dropped and s == "clay" else s for s in soil
    ]
    assert (
        len(read(table, keep=["indicators", "computed"], exclude=[form.format("sand")]).names) > 5
    )


def test_answers_that_overlap_are_no_category():
    answers = np.random.default_rng(0).random((60, 3)) < 0.3
    assert len(read(pd.DataFrame(answers, columns=["has_cat", "has_dog", "has_fish"])).names) == 3


def test_the_share_that_goes_is_never_the_one_that_acts():
    table = draw("shares", 0)
    for three in permutations(["sand", "silt", "clay"]):
        kept = read(table[[*three, "water", "crop"]]).names
        assert len(kept) == 4 and "clay" in kept


def test_the_last_goes_unless_the_values_show_another_to_be_computed():
    a, b, c, noise = np.random.default_rng(0).uniform(0, 9, (4, 500)).round(2)
    table = pd.DataFrame({"a": a, "b": b, "total": a + b, "y": (a + b) ** 2 + 3 * noise})
    assert read(table).names == ["a", "b", "y"]
    assert read(pd.DataFrame({"before": a, "after": a + b, "gain": b})).names == ["before", "after"]
    assert read(pd.DataFrame({"total": a + b + c, "a": a, "b": b, "c": c})).names == [*"abc"]


@pytest.mark.parametrize(("count", "words"), [(1.5, "Survey weights"), (-1, "whole number from 0")])
def test_counts_are_whole_numbers(count, words):
    with pytest.raises(ValueError, match=f"'w', given for counts.*{words}"):
        read(TABLE.assign(w=count), counts="w")


@pytest.mark.parametrize(
    ("name", "values", "kept"),
    [
        ("record_id", np.arange(60) ** 2 + 7, False),
        ("x", np.arange(60)[::-1] + 1, False),
        ("x", np.arange(1950, 2010), True),
        ("dose", np.arange(60), True),
        ("income", np.arange(60) ** 2 + 7, True),
    ],
)
def test_identifiers_go_and_years_and_doses_stay(name, values, kept):
    table = TABLE.assign(**{name: values})
    assert (name in read(table).names) == kept
    assert name in read(table, keep=["identifiers"]).names


@pytest.mark.parametrize("name", ["dry-days", "charm-prices"])
def test_cleaning_loses_no_true_value(name):
    for seed in range(10):
        np.testing.assert_array_equal(read(table := draw(name, seed)).values, table)


def test_the_rest_of_the_row_tells_a_code_from_a_value_and_doubt_keeps_it():
    rng = np.random.default_rng(0)
    age = np.r_[rng.integers(18, 50, 480), [99] * 20]
    true, unrelated = age + rng.normal(0, 5, 500), rng.normal(size=500)
    assert not np.isnan(read(pd.DataFrame({"age": age, "y": true})).values).any()
    coded = pd.DataFrame({"age": age, "y": np.r_[true[:480], true[:20]]})
    assert np.isnan(read(coded).values).sum() == 20
    assert not np.isnan(read(coded, not_missing=["age=99"]).values).any()
    doubtful = read(pd.DataFrame({"age": age, "y": unrelated}))
    assert not np.isnan(doubtful.values).any()
    assert "missing=['age=99']" in doubtful.warnings[0]


def test_a_misspelt_adjustment_is_refused():
    with pytest.raises(ValueError, match="did you mean 'trend'"):
        read(TABLE, keep=["trends"])
