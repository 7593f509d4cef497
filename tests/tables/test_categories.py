"""Levels, their order, and the indicator columns of one category."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from reading import LONG_TABLE, SHORT_TABLE, N, read

import losam
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


@pytest.mark.parametrize(
    "levels", [["<5", "5-12", "12+"], ["<7.5", ">=7.5"], ["1st", "2nd", "3rd"]]
)
def test_bands_and_classes_stay_categories(levels):
    assert set(read(SHORT_TABLE.assign(z=np.resize(levels, 60))).levels[-1]) == set(levels)


def test_a_category_keeps_its_commonest_levels():
    towns = [f"town {k % 10 if k < 250 else k % 75}" for k in range(N)]
    found = read(LONG_TABLE.assign(town=towns))
    assert len(found.levels[-1]) == 50 and "pooled the 26 rarest" in " ".join(found.notes)
    assert list(found.sheet.fields[-1].texts()[:250]) == towns[:250]


@pytest.mark.parametrize("form", ["frame", "parquet", "stata", "spss"])
def test_an_ordered_category_keeps_its_order_and_gets_a_slope(form, tmp_path):
    levels, path = ["low", "medium", "high"], tmp_path / "t"
    table = pd.DataFrame({"dose": pd.qcut(LONG_TABLE["a"], 3, labels=levels)})
    table["y"] = 2.0 * table["dose"].cat.codes + LONG_TABLE["other"]
    if form == "parquet":
        table.to_parquet(path)
    elif form == "stata":
        table.to_stata(path, write_index=False)
    elif form == "spss":
        about = {"variable_value_labels": {"dose": dict(enumerate(levels))}}
        codes = table.assign(dose=table["dose"].cat.codes)
        pyreadstat.write_sav(codes, str(path), variable_measure={"dose": "ordinal"}, **about)
    source = table if form == "frame" else path
    found = losam.discover(source, knowledge=losam.Knowledge(roots=["dose"]))
    assert found.edges["slope"].item() == pytest.approx(2, abs=0.1)
    assert any("low to medium to high" in note for note in found.notes)
    assert read(source, categorical=["dose"]).sheet.fields[0].nominal


def test_two_values_get_a_slope_with_their_names_and_are_never_nonlinear():
    sex = np.resize(["female", "male"], N)
    table = LONG_TABLE[["a"]].assign(
        sex=sex, y=(sex == "male") * (LONG_TABLE["a"] - 7) + LONG_TABLE["other"]
    )
    found = losam.discover(table, knowledge=losam.Knowledge(outcomes=["y"]))
    edge = found.graph.edges["sex", "y"]
    assert edge["shape"] == "linear" and edge["slope"] == pytest.approx(3, abs=0.6)
    assert "slopes go from female to male in 'sex'" in found.notes


def test_a_table_of_nothing_but_text(read_each_form):
    words = pd.DataFrame(
        np.random.default_rng(0).choice(["#1", "a b", "c"], (60, 3)), columns=[*"xyz"]
    )
    assert read_each_form(words).values.shape == (60, 3)


def test_labels_that_look_alike_are_one_level(table):
    table["soil"] = np.resize(
        ["sandy loam", "sandy\u00a0loam ", "argil\u00e9", "argile\u0301\0"], 200
    )
    assert table_for_graph(table, ReadOptions()).levels[-1] == ["argilé", "sandy loam"]


def test_a_row_of_totals_leaves_no_label_behind(table):
    table = table.assign(day=pd.date_range("2020", periods=200).astype(str), kind=[*"xy"] * 100)
    table.loc[200] = [*table.sum(numeric_only=True), "Total", "all"]
    assert table_for_graph(table, ReadOptions(lags=1, time="day")).levels[-1] == ["x", "y"]


@pytest.mark.parametrize("form", ["soil_{}", "soil{}", "soil.{}", "cat__soil_{}", "C(soil)[T.{}]"])
@pytest.mark.parametrize("dropped", [0, 1])
def test_indicators_become_their_category(form, dropped):
    soil = np.random.default_rng(0).choice(levels := ["clay", "loam", "peat", "sand"], 60)
    table = SHORT_TABLE.assign(**{form.format(level): soil == level for level in levels[dropped:]})
    found = read(table)
    assert found.names == [*SHORT_TABLE, "soil"]
    assert list(found.sheet.fields[-1].texts()) == [
        "(other)" if dropped and s == "clay" else s for s in soil
    ]
    assert (
        len(read(table, keep=["indicators", "computed"], exclude=[form.format("sand")]).names) > 5
    )


def test_answers_that_overlap_are_no_category():
    answers = np.random.default_rng(0).random((60, 3)) < 0.3
    assert len(read(pd.DataFrame(answers, columns=["has_cat", "has_dog", "has_fish"])).names) == 3
