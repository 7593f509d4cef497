"""Gaps, the codes that stand for them, and gaps that were filled in."""

import numpy as np
import pandas as pd
import pytest
from reading import LONG_TABLE, N, assert_reads_as, notes, plain, read
from scipy.signal import lfilter
from troubles import CASES, draw

from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


@pytest.mark.parametrize("spelling", ["", "NA", "n/a", "NaN", "null", "?", "-", "#N/A", "."])
def test_missing_values_are_kept_dropped_or_refused_with_their_row(path, spelling):
    plain().mask(lambda X: X.b[4] == X).to_csv(path, index=False, na_rep=spelling)
    with pytest.raises(ValueError, match=r"'b' has a missing value on line 6.*drop_missing=True"):
        table_for_graph(path, ReadOptions(refuse_missing=True))
    assert_reads_as(path, plain().mask(lambda X: X.b[4] == X))
    table = assert_reads_as(path, plain().drop(4), drop_missing=True)
    assert table.notes == ["dropped 1 of 30 rows with missing values"]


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


def test_a_value_that_may_be_a_code_is_kept_and_in_doubt_until_the_user_says_which():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {"age": np.r_[rng.integers(18, 50, 480), [99] * 20], "y": rng.normal(size=500)}
    )
    doubtful = read(table)
    assert not np.isnan(doubtful.values).any() and doubtful.doubted == ["age"]
    assert np.isnan(read(table, missing=["age=99"]).values).sum() == 20
    assert not read(table, not_missing=["age=99"]).doubted


def test_a_code_of_seven_digits_is_named_in_full_and_can_be_kept(table):
    table.loc[:9, "a"] = 9999999
    assert "not_missing=['a=9999999']" in read(table).warnings[0]
    assert not np.isnan(read(table, not_missing=["a=9999999"]).values).any()


@pytest.mark.parametrize("name", ["dry-days", "charm-prices"])
def test_cleaning_loses_no_true_value(name):
    for seed in range(10):
        np.testing.assert_array_equal(read(table := draw(name, seed)).values, table)


@pytest.mark.parametrize("centre", ["mean", "median"])
def test_filled_cells_draw_a_warning_whose_option_makes_them_gaps(centre):
    gappy = LONG_TABLE["b"].mask(np.arange(N) % 8 == 0)
    assert not read(LONG_TABLE.assign(b=gappy)).warnings
    filled = LONG_TABLE.assign(b=gappy.fillna(gappy.agg(centre)))
    (warning,) = read(filled).warnings
    way = eval(warning.partition("give missing=")[2].partition("]")[0] + "]")
    np.testing.assert_array_equal(np.isnan(read(filled, missing=way).values[:, 2]), gappy.isna())


def test_the_case_of_filled_medians():
    assert read(CASES / "median-filled.csv").doubted == ["feed", "light", "size", "mass", "price"]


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
