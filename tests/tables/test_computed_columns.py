"""Columns that are a formula of others."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from reading import LONG_TABLE, TRUE, notes, read
from troubles import CASES, draw

import losam


def test_computed_columns_of_the_cases():
    assert set(losam.discover(CASES / "log-copy.csv").graph.edges) == TRUE
    assert read(CASES / "body-mass.csv").names == ["height", "diet", "weight"]
    assert read(LONG_TABLE.assign(z=np.exp(-LONG_TABLE["b"]).round(7))).names == list(LONG_TABLE)


def test_the_last_goes_unless_the_values_show_another_to_be_computed():
    a, b, c, noise = np.random.default_rng(0).uniform(0, 9, (4, 500)).round(2)
    table = pd.DataFrame({"a": a, "b": b, "total": a + b, "y": (a + b) ** 2 + 3 * noise})
    assert read(table).names == ["a", "b", "y"]
    assert read(pd.DataFrame({"before": a, "after": a + b, "gain": b})).names == ["before", "after"]
    assert read(pd.DataFrame({"total": a + b + c, "a": a, "b": b, "c": c})).names == [*"abc"]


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


def test_the_share_that_goes_is_never_the_one_that_acts():
    table = draw("shares", 0)
    for three in permutations(["sand", "silt", "clay"]):
        kept = read(table[[*three, "water", "crop"]]).names
        assert len(kept) == 4 and "clay" in kept
