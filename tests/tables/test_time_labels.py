"""Times as people write them come in their true order, a step apart, or the cause is named."""

import numpy as np
import pandas as pd
import pytest

from losam.tables.cleaning.times import clock
from losam.tables.options import ReadOptions
from losam.tables.parsing.reading import read

MONTHS = pd.period_range("1998-07", periods=30, freq="M")
YEARS = range(1995, 2007)
WAVES = ["Screening", "Discharge", "At home", "Last call"]


def times_of(source):
    if isinstance(source, list | pd.Categorical):
        source = pd.DataFrame({"when": source, "x": np.arange(len(source))})
    options = ReadOptions(time="when")
    return clock(read(source, options).sheet, options)[0]


@pytest.mark.parametrize(
    "labels",
    [
        *(list(MONTHS.strftime(form)) for form in ("%b-%y", "%y-%b", "%B %Y", "%Ym%m")),
        list(MONTHS[:12].strftime("%b-%y")),
        [f"{month.year}m{month.month}" for month in MONTHS],
        list(pd.period_range("1999Q1", periods=9, freq="Q").strftime("Q%q-%y")),
        list(pd.date_range("2021-01-20", periods=30).strftime("%d-%b")),
        [f"FY{year % 100:02}" for year in YEARS],
        [f"{year % 100:02}" for year in YEARS],
        [f"{year}/{(year + 1) % 100:02}" for year in YEARS],
        [f"{year}-{(year + 1) % 100:02}" for year in YEARS],
        ["pre", "post"],
        ["Baseline", "Midline", "Endline"],
        [f"Week {k}" for k in range(-3, 12)],
        [f"wave-{k}" for k in range(1, 12)],
        ["Baseline", "6 months", "12 months"],
        pd.Categorical(WAVES, WAVES, ordered=True),
    ],
)
def test_the_order_and_the_spacing(labels):
    steps = np.diff(times_of(labels))
    assert steps[0] > 0 and np.allclose(steps, steps[0])


@pytest.mark.parametrize("labels", [WAVES, ["Wave A", "Follow-up"]])
def test_labelled_waves_keep_the_order_of_their_codes(labels, tmp_path):
    table = pd.DataFrame({"when": range(len(labels)), "x": 1.5})
    table.to_stata(
        file := tmp_path / "in.dta",
        value_labels={"when": dict(enumerate(labels))},
        write_index=False,
    )
    assert times_of(file).tolist() == list(range(len(labels)))


@pytest.mark.parametrize("kind", [str, float])
def test_a_month_after_a_point_is_ambiguous(kind):
    with pytest.raises(ValueError, match="January or October"):
        times_of([kind(f"2019.{month}") for month in range(1, 13)])
