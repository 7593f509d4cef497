"""Stata, SPSS and Parquet files as surveys code them."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import parquet

import losam
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions
from losam.tables.parsing.non_answers import is_non_answer
from losam.tables.parsing.precision import as_written

N = 300
RATING = {1: "Poor", 2: "Fair", 3: "Good", 4: "Great"}


def survey(values):
    rng = np.random.default_rng(0)
    return pd.DataFrame({"x": np.resize(values, N), "z": rng.normal(size=N)})


def read(data, **options):
    table = table_for_graph(data, ReadOptions(**options))
    return table.sheet.fields[0], table


@pytest.fixture(params=["stata", "spss"])
def saved(request, tmp_path):
    def save(values, labels, measure="ordinal"):
        path = tmp_path / "survey"
        if request.param == "stata":  # its labels' set is not named after the column
            pyreadstat.write_dta(survey(values), path, variable_value_labels={"x": labels})
        else:
            about = {"variable_value_labels": {"x": labels}, "variable_measure": {"x": measure}}
            pyreadstat.write_sav(survey(values), path, **about)
        return path

    return save


@pytest.mark.parametrize(
    ("answers", "labels", "codes"),
    [
        (range(1, 5), RATING, {9: "Refused"}),
        (range(11), {0: "Not at all", 10: "Fully"}, {77: "Refusal", 88: "Don't know"}),
        (range(18, 98), {}, {99: "No answer"}),
        (range(1, 5), RATING, {-1: "-1. Inapplicable", 5: "DK/NA"}),
    ],
)
def test_labelled_non_answers_are_gaps_unless_kept(saved, answers, labels, codes):
    path = saved([*answers, *codes], labels | codes)
    field, table = read(path)
    assert np.array_equal(np.isnan(field.values), survey([*answers, *codes])["x"].isin(codes))
    assert any("not_missing=['x=" in note for note in table.notes) and not table.warnings
    assert not np.isnan(read(path, not_missing=[f"x={c}" for c in codes])[0].values).any()


def test_an_unknown_label_on_such_a_code_draws_a_warning_whose_advice_works(saved):
    path = saved([1, 2, 3, 4, 9], RATING | {9: "Keine Angabe"})
    assert "missing=['x=9']" in read(path)[1].warnings[0]
    field, table = read(path, missing=["x=9"])
    assert field.labels == list(RATING.values()) and not table.warnings


@pytest.mark.parametrize(
    "labels",
    [
        {1: "No", 2: "Not sure", 3: "Yes"},
        {-2: "Bad", -1: "Poor", 0: "Fair", 1: "Good", 2: "Great"},
        {k: f"Step {'abcdefghi'[::-1][k - 1]}" for k in range(1, 10)},
    ],
)
def test_true_steps_stay(saved, labels):
    field, table = read(saved(list(labels), labels))
    assert field.labels == list(labels.values()) and not table.warnings


@pytest.mark.parametrize("label", ["None", "Never", "No", "Other", "Refugee", "Missing teeth", ""])
def test_answers_are_not_taken_for_non_answers(label):
    assert not is_non_answer(label)


def test_an_ordered_category_in_a_frame_loses_its_non_answer_too():
    levels = [*RATING.values(), "Refused"]
    table = survey(levels).astype({"x": pd.CategoricalDtype(levels, True)})
    assert read(table)[0].labels == levels[:-1]
    assert read(table, not_missing=["Refused"])[0].labels == levels


def test_codes_that_share_a_label_are_one_level(saved):
    field, _ = read(saved([1, 2, 3, 4], {1: "North", 2: "South", 3: "Other", 4: "Other"}))
    assert field.labels == ["North", "South", "Other"]


def test_a_nominal_column_with_an_unlabelled_code_stays_a_category(tmp_path):
    about = {"variable_value_labels": {"x": RATING}, "variable_measure": {"x": "nominal"}}
    pyreadstat.write_sav(survey([1, 2, 3, 4, 5]), tmp_path / "t", **about)
    field, _ = read(tmp_path / "t")
    assert field.nominal and set(field.labels) == {*RATING.values(), "5"}


def test_an_ordered_category_of_numbers_from_any_arrow_writer(tmp_path):
    table = survey([2, 10, 1]).astype({"x": pd.CategoricalDtype([1, 2, 10], True)})
    parquet.write_table(pa.Table.from_pandas(table).replace_schema_metadata(), tmp_path / "t")
    field, found = read(tmp_path / "t")
    assert field.ordered and field.labels == ["1", "2", "10"]
    assert any("from low to high" in note for note in found.notes)


@pytest.mark.parametrize("stray", [9, -1])
def test_a_stray_in_a_yes_no_column_draws_a_warning(stray):
    table = survey([0, 1] * 10 + [stray])
    assert f"missing=['x={stray}']" in read(table)[1].warnings[0]
    assert not read(table, not_missing=[f"x={stray}"])[1].warnings
    assert not read(survey([-1, 0, 1]))[1].warnings


def test_yes_and_no_in_any_case_give_the_clean_files_answer():
    clean = survey(["Yes", "No", "No"])
    mixed = clean.assign(x=clean["x"].where(clean.index % 5 > 0, clean["x"].str.lower()))
    assert repr(losam.effect(mixed, "z", "x")) == repr(losam.effect(clean, "z", "x"))
    with pytest.raises(ValueError, match="differ only in case"):
        losam.effect(mixed, "z", "x", keep=["case"])


@pytest.mark.parametrize(
    "levels", [["AA", "Aa", "aa"], ["AABB", "AaBb", "aabb"], ["CO", "Co", "Fe"]]
)
def test_case_that_carries_meaning_stays(levels):
    assert sorted(read(survey(levels))[0].labels) == sorted(levels)


@pytest.mark.parametrize("form", ["frame", "to_parquet", "to_stata"])
def test_a_code_in_single_precision_is_matched(form, tmp_path):
    table = survey([*np.arange(80, 120, 0.7), 99.9]).astype(np.float32)
    expected = table["x"] == np.float32(99.9)
    if form != "frame":
        getattr(table, form)(tmp_path / "t", **({"write_index": False} if "stata" in form else {}))
    field, _ = read(table if form == "frame" else tmp_path / "t", missing=["x=99.9"])
    assert np.array_equal(np.isnan(field.values), expected) and expected.any()


def test_single_precision_is_read_as_its_shortest_decimal_or_as_it_is():
    rng = np.random.default_rng(0)
    typed = rng.integers(-999_999, 999_999, 2000) / 10.0 ** rng.integers(0, 9, 2000)
    assert np.array_equal(as_written(typed.astype(np.float32)), typed)
    any_ = np.r_[rng.normal(size=500) * 10.0 ** rng.integers(-30, 30, 500), 0, np.nan, np.inf]
    single = any_.astype(np.float32)
    assert np.array_equal(as_written(single).astype(np.float32), single, equal_nan=True)
