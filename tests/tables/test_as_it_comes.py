"""Ordinary files run with no option, nothing in them is misread, and repairs are only warned of."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy.signal import lfilter
from troubles import CASES, abc

import losam
from losam.cli import main
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions

N = 400
TABLE = abc(np.random.default_rng(0), N).round(3)
TRUE = {("feed", "size"), ("size", "mass"), ("light", "mass"), ("mass", "price")}


def read(table, **options):
    return table_for_graph(table, ReadOptions(**options))


def test_what_is_no_variable_is_set_aside_in_one_note_with_its_option():
    extra = {
        "name": [f"plant {k}" for k in range(N)],
        "quarter": [f"{1998 + k // 40} Q{k % 4 + 1}" for k in range(N)],
        "subject": [f"01-701-{1000 + k * 3 // 5}" for k in range(N)],
        "rare": np.where(np.arange(N) < 9, np.arange(N), np.nan),
    }
    found = read(TABLE.assign(**extra))
    assert found.names == list(TABLE)
    (note,) = (note for note in found.notes if note.startswith("set aside"))
    assert all(repr(name) in note for name in extra)
    assert "time='quarter'" in note and "unit='subject'" in note
    with pytest.raises(ValueError, match="'rare' has only 9 values"):
        read(TABLE.assign(**extra), columns=["a", "rare"])


def test_a_category_keeps_its_commonest_levels():
    towns = [f"town {k % 10 if k < 250 else k % 75}" for k in range(N)]
    found = read(TABLE.assign(town=towns))
    assert len(found.levels[-1]) == 50 and "pooled the 26 rarest" in " ".join(found.notes)
    assert list(found.sheet.fields[-1].texts()[:250]) == towns[:250]


@pytest.mark.parametrize("name", ["serial_interval", "ID50", "id"])
def test_a_name_alone_sets_no_measurement_aside(name):
    values = np.random.default_rng(0).gamma(4, 5, N).round()
    assert name in read(TABLE.assign(**{name: values})).names


@pytest.mark.parametrize(("plain", "marked"), [(493, "1.45k"), (0.37, "15%"), (480, "1.2 kg")])
def test_two_scales_in_one_column_are_refused(plain, marked):
    cells = [marked if k % 5 == 0 else f"{plain * (1 + k / N):.3g}" for k in range(N)]
    with pytest.raises(ValueError, match="'z' may mix scales"):
        read(TABLE.assign(z=cells))


@pytest.mark.parametrize("form", ["frame", "parquet", "stata", "spss"])
def test_an_ordered_category_keeps_its_order_and_gets_a_slope(form, tmp_path):
    levels, path = ["low", "medium", "high"], tmp_path / "t"
    table = pd.DataFrame({"dose": pd.qcut(TABLE["a"], 3, labels=levels)})
    table["y"] = 2.0 * table["dose"].cat.codes + TABLE["other"]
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
    table = TABLE[["a"]].assign(sex=sex, y=(sex == "male") * (TABLE["a"] - 7) + TABLE["other"])
    found = losam.discover(table, knowledge=losam.Knowledge(outcomes=["y"]))
    edge = found.graph.edges["sex", "y"]
    assert edge["shape"] == "linear" and edge["slope"] == pytest.approx(3, abs=0.6)
    assert "slopes go from female to male in 'sex'" in found.notes


def test_computed_columns_of_the_cases():
    assert set(losam.discover(CASES / "log-copy.csv").graph.edges) == TRUE
    assert read(CASES / "body-mass.csv").names == ["height", "diet", "weight"]
    assert read(TABLE.assign(z=np.exp(-TABLE["b"]).round(7))).names == list(TABLE)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (CASES / "correlations.csv", {}, "correlation or covariance matrix.*rows"),
        (TABLE.cov().where(np.tri(4, dtype=bool)), {}, "covariance matrix"),
        (CASES / "mixed-scales.csv", {}, "'visits' may mix scales"),
        (CASES / "farm.csv", {"sheet": ["a", "b"]}, "the name of one sheet"),
    ],
)
def test_what_is_ambiguous_is_refused(source, options, message):
    with pytest.raises(ValueError, match=message):
        read(source, **options)


def test_a_lazy_frame_is_collected():
    class Lazy:
        def collect(self):
            return TABLE

    assert read(Lazy()).names == list(TABLE)


@pytest.mark.parametrize("centre", ["mean", "median"])
def test_filled_cells_draw_a_warning_whose_option_makes_them_gaps(centre):
    gappy = TABLE["b"].mask(np.arange(N) % 8 == 0)
    assert not read(TABLE.assign(b=gappy)).warnings
    filled = TABLE.assign(b=gappy.fillna(gappy.agg(centre)))
    (warning,) = read(filled).warnings
    way = eval(warning.partition("missing=")[2].rstrip("."))
    np.testing.assert_array_equal(np.isnan(read(filled, missing=way).values[:, 2]), gappy.isna())


def test_the_case_of_filled_medians():
    assert (
        "'feed', 'light', 'size', 'mass', 'price'" in read(CASES / "median-filled.csv").warnings[0]
    )


@pytest.mark.parametrize(
    ("fill", "words"), [("ffill", "carried forward"), ("interpolate", "interp")]
)
def test_a_filled_series_draws_a_warning(fill, words):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(lfilter([1], [1, -0.8], rng.normal(size=(2, N))).T, columns=["x", "y"])
    table["x"] = table["x"].mask(rng.random(N) < 0.15)
    assert not read(table.round(2), lags=1).warnings
    (warning,) = read(getattr(table, fill)().round(2), lags=1).warnings
    assert words in warning and "'x'" in warning and "'y'" not in warning


def test_too_few_lags_draw_a_warning_that_says_how_many():
    short, long = (losam.discover(CASES / "long-delay.csv", time="day", lags=k) for k in (2, 4))
    assert "Give lags=4" in short.warnings[0]
    assert not any("too few lags" in warning for warning in long.warnings)


@pytest.mark.parametrize("keys", [["b"], ["kind", "a"]])
def test_a_sorted_file_gets_a_note_and_no_warning(keys):
    table = TABLE.assign(kind=np.where(TABLE["c"] + 3 * TABLE["other"] > 35, "big", "small"))
    found = losam.discover(table.sort_values(keys))
    assert any(f"sorted by {keys[0]!r}" in note for note in found.notes)
    assert not any("resembles" in warning for warning in found.warnings)


def test_the_terminal_says_what_matters_first_and_verbose_says_all(capsys):
    said = []
    for flags in ([], ["--verbose"]):
        assert not main(["discover", str(CASES / "median-filled.csv"), *flags])
        said.append(capsys.readouterr().err)
    first, second, *_, last = said[0].splitlines()
    assert "links:" in first and "filled in" in second and last.startswith("next: ")
    assert len(said[0].split()) < 130 and "order, causes first" in said[1]
    assert all(note[:25] in said[1] for note in losam.discover(CASES / "median-filled.csv").notes)
