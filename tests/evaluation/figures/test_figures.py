"""Every kind of figure, drawn from made-up scores."""

import numpy as np
import pandas as pd
import pytest
from made_up import made_up_runs
from samples import ROOT
from scipy import stats

from losam.evaluation.figures.labelling import labelled
from losam.evaluation.figures.selection import standing_out
from losam.evaluation.figures.style import look
from losam.evaluation.figures.summary import median_interval
from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.experiments import ENDINGS, Plan
from losam.evaluation.stages import figure

LABEL = r"=$\frac{$ <i>|_50%"


def draw(folder, kind):
    spec = {"kind": kind} | ({"x": "linear"} if kind in ("curves", "runtime") else {})
    experiment = {"data": {"n": 300, "linear": [0, 0.5, 1]}, "methods": ["losam", "cam"]}
    config = {"format": 1, "methods": {"cam": {"label": LABEL}}}
    config["experiments"] = {"e": experiment | {"figures": {"f": spec}}}
    made_up_runs(folder / "runs.csv", {"losam": 0.8, "cam": 0.6}, failed=[("cam", 0)])
    spec = labelled(Plan(load_config(config, ROOT)), "f")
    figure.run([folder / "runs.csv"], [folder / "f.csv"], spec)
    return pd.read_csv(folder / "f.csv")


@pytest.mark.parametrize("kind", sorted(set(ENDINGS) - {"directions", "pairs", "decided"}))
def test_each_kind_writes_its_files_and_its_numbers(tmp_path, kind):
    numbers = draw(tmp_path, kind)
    assert {path.suffix[1:] for path in tmp_path.glob("f.*")} == set(ENDINGS[kind])
    assert numbers["missing"].max() > 0
    expected = {"runtime": 1.5, "lead": 0.2, "paired": 0.2, "differences": -0.2}.get(kind, 0.8)
    assert numbers["mean"][0] == pytest.approx(expected, abs=0.003)


def test_a_label_stays_text_in_every_table(tmp_path):
    draw(tmp_path, "table")
    assert r"=\$\\frac{\$ \<i\>\|\_50% [3 of 90 missing]" in (tmp_path / "f.md").read_text()
    assert r"=\$\textbackslash{}frac\{\$ \textless{}i" in (tmp_path / "f.tex").read_text()
    assert "<i>" not in (tmp_path / "f.html").read_text()


def test_no_two_methods_look_alike():
    assert len({tuple(look({"place": place}).values()) for place in range(60)}) == 60


@pytest.mark.parametrize("n", [6, 30, 150])
def test_the_band_of_a_median_is_scipys(n):
    values = np.random.default_rng(0).random(n)
    assert median_interval(pd.Series(values)) == stats.quantile_test(values).confidence_interval()


def test_a_rival_that_wins_only_at_one_end_stands_out():
    scores = {"losam": (0.8, 0.8), "cam": (0.9, 0.1), "poor": (0.5, 0.5)}
    scores |= {name: (0.7 - k / 100, 0.6) for k, name in enumerate("abcdef")}
    runs = pd.DataFrame(
        [(method, p, pair[p]) for method, pair in scores.items() for p in (0, 1)],
        columns=["method", "linear", "a_top"],
    )
    spec = {"x": "linear", "methods": {method: {} for method in scores}}
    assert standing_out(runs, spec) == ["losam", "cam", "a", "b"]
