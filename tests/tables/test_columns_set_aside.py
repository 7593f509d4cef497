"""Columns that are no variables: identifiers, dates, free text and constants."""

import numpy as np
import pandas as pd
import pytest
from reading import LONG_TABLE, SHORT_TABLE, N, assert_reads_as, plain, read


def test_what_is_no_variable_is_set_aside_in_one_note_with_its_option():
    extra = {
        "name": [f"plant {k}" for k in range(N)],
        "quarter": [f"{1998 + k // 40} Q{k % 4 + 1}" for k in range(N)],
        "subject": [f"01-701-{1000 + k * 3 // 5}" for k in range(N)],
        "rare": np.where(np.arange(N) < 9, np.arange(N), np.nan),
    }
    found = read(LONG_TABLE.assign(**extra))
    assert found.names == list(LONG_TABLE)
    (note,) = (note for note in found.notes if note.startswith("set aside"))
    assert all(repr(name) in note for name in extra)
    assert "time='quarter'" in note and "unit='subject'" in note
    with pytest.raises(ValueError, match="'rare' has only 9 values"):
        read(LONG_TABLE.assign(**extra), columns=["a", "rare"])


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([f"person {k}" for k in range(200)], "'z' looks like an identifier or free text"),
        (pd.date_range("2020", periods=200), "'z' holds dates.*time='z'"),
        ([*map(str, range(199)), "broken"], "'z' holds text among its numbers .'broken' on"),
    ],
)
def test_a_named_column_that_is_no_variable_is_refused_with_a_keyword(
    read_each_form, table, column, message
):
    with pytest.raises(ValueError, match=message) as error:
        read_each_form(table.assign(z=column), columns=[*table, "z"])
    assert "exclude=['z']" in str(error.value)
    assert "--" not in str(error.value)


@pytest.mark.parametrize("name", ["serial_interval", "ID50", "id"])
def test_a_name_alone_sets_no_measurement_aside(name):
    values = np.random.default_rng(0).gamma(4, 5, N).round()
    assert name in read(LONG_TABLE.assign(**{name: values})).names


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
    table = SHORT_TABLE.assign(**{name: values})
    assert (name in read(table).names) == kept
    assert name in read(table, keep=["identifiers"]).names


def test_a_misspelt_adjustment_is_refused():
    with pytest.raises(ValueError, match="did you mean 'trend'"):
        read(SHORT_TABLE, keep=["trends"])
