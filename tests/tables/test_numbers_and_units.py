"""Numbers as people type them: with units, limits, and either decimal mark."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import LONG_TABLE, SHORT_TABLE, N, assert_reads_as, read
from troubles import CASES, draw

from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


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
    SHORT_TABLE[:30].assign(z=cells).to_csv(path, index=False, sep=";")
    found = read(path, as_is=True)
    np.testing.assert_allclose(found.values[:, -1], np.array(values) / 100)
    assert found.sheet.fields[-1].unit == form.format("").strip()
    assert ("only a limit" in str(found.notes)) == bool(limit)


@pytest.mark.parametrize("forms", [("${}", "¥{}"), ("{} kg", "{} lb"), ("{} mW", "{} MW")])
def test_mixed_units_are_refused_by_name(forms):
    cells = [forms[k % 2].format(x) for k, x in enumerate(SHORT_TABLE.a)]
    with pytest.raises(ValueError, match=r"'z' mixes units or currencies .* on row 0.* on row 1"):
        read(SHORT_TABLE.assign(z=cells))


def test_thousands_are_settled_by_the_rest_of_the_file_or_refused(path):
    with pytest.raises(ValueError, match="'salary' holds '36,244'"):
        read(CASES / "thousands.csv")
    draw("thousands", 0).assign(share=np.linspace(0.1, 0.9, 500).round(2)).to_csv(path, index=False)
    assert read(path).values[:, 1].min() > 20_000


def test_a_mark_that_could_be_either_is_asked_about(path):
    counts = pd.DataFrame({"a": np.arange(30) ** 3 + 700, "b": np.arange(30) % 7})
    path.write_text("a;b\n" + "".join(f"{a:,};{b}\n" for a, b in counts.to_numpy()))
    with pytest.raises(ValueError, match=r"'a' holds '1,043'.*decimal="):
        table_for_graph(path, ReadOptions())
    assert_reads_as(path, counts, decimal=".")


@pytest.mark.parametrize(("plain", "marked"), [(493, "1.45k"), (0.37, "15%"), (480, "1.2 kg")])
def test_two_scales_in_one_column_are_refused(plain, marked):
    cells = [marked if k % 5 == 0 else f"{plain * (1 + k / N):.3g}" for k in range(N)]
    with pytest.raises(ValueError, match="'z' may mix scales"):
        read(LONG_TABLE.assign(z=cells))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (CASES / "correlations.csv", {}, "correlation or covariance matrix.*rows"),
        (LONG_TABLE.cov().where(np.tri(4, dtype=bool)), {}, "covariance matrix"),
        (CASES / "mixed-scales.csv", {}, "'visits' may mix scales"),
        (CASES / "farm.csv", {"sheet": ["a", "b"]}, "the name of one sheet"),
    ],
)
def test_what_is_ambiguous_is_refused(source, options, message):
    with pytest.raises(ValueError, match=message):
        read(source, **options)
