"""What a user's method gets for a paper: tables by default, emphasis, and LaTeX."""

import shutil
import subprocess

import pandas as pd
import pytest
from made_up import made_up_runs
from samples import ROOT
from scipy import stats

from losam.base.latex import Best, latex_table
from losam.evaluation.figures.labelling import labelled
from losam.evaluation.figures.selection import select, standing_out
from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.config_text import read_yaml
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.stages import figure

RIVALS = ["losam", "cam", "score", "nogam", "resit", "nhts", "caps"]
MEANS = {"mine": 0.75} | {name: 0.8 - k / 20 - 0.02 for k, name in enumerate(RIVALS)}


@pytest.fixture
def plan():
    figures = {"f": {"kind": "curves", "x": "linear"}, "g": {"kind": "boxes", "metrics": ["f1"]}}
    data = {"n": 300, "linear": [0, 0.5, 1]}
    mine = {"command": ["x"], "label": "50% & _mine_", "experiments": ["e"]}
    experiments = {"e": {"data": data, "methods": RIVALS, "figures": figures}}
    return Plan(
        load_config({"format": 1, "methods": {"mine": mine}, "experiments": experiments}, ROOT)
    )


def drawn(plan, name, folder, **options):
    runs = made_up_runs(folder / "runs.csv", MEANS, **options)
    figure.run([folder / "runs.csv"], [folder / f"{name}.csv"], labelled(plan, name))
    return runs, pd.read_csv(folder / f"{name}.csv")


def test_the_example_gets_tables_in_each_experiment_and_a_figure_in_the_new_one(monkeypatch):
    monkeypatch.chdir(ROOT)
    config = read_yaml(ROOT / "config/join.yaml") | read_yaml(ROOT / "docs/examples/join.yaml")
    plan = Plan(load_config(config, ROOT))
    tables = {f"{e}-{kind}" for e in plan.wanted for kind in ("accuracy", "paired")}
    assert plan.wanted == ["sparse", "sachs-raw", "hubs"]
    assert {*tables, "hubs-boxes", "my-curves"} <= set(plan.wanted_figures)


def test_the_paired_table_has_scipys_intervals_in_each_metrics_own_units(plan, tmp_path):
    runs, numbers = drawn(plan, "e-paired", tmp_path)
    shd = runs.query("linear in (0, 0.5, 1)").pivot(index=["dataset", "seed"], columns="method")[
        "shd"
    ]
    row = numbers.query("against == 'cam' and metric == 'shd'").iloc[0]
    expected = stats.ttest_rel(shd["mine"], shd["cam"]).confidence_interval()
    assert (row["low"], row["high"]) == pytest.approx(expected, abs=1e-4) and row["high"] < 0
    lines = (tmp_path / "e-paired.md").read_text().splitlines()
    assert [line.count("**") for line in lines if line.startswith(("| LoSAM", "| CAM"))] == [0, 6]


def test_survivors_win_nothing(plan, tmp_path):
    drawn(plan, "e-paired", tmp_path, failed=[("mine", 0)])
    drawn(plan, "e-accuracy", tmp_path, failed=[("losam", 0)])
    assert "[" not in (tmp_path / "e-paired.md").read_text()
    bold = [line for line in (tmp_path / "e-accuracy.md").read_text().splitlines() if "**" in line]
    assert len(bold) == 1 and "mine" in bold[0]


def test_the_users_method_leads_the_curves_and_chooses_the_metrics(plan, tmp_path):
    runs, numbers = drawn(plan, "g", tmp_path)
    assert set(numbers["metric"]) == {"f1"} and numbers["method"][0] == "mine"
    spec = labelled(plan, "f")
    assert standing_out(select(runs, spec), spec)[:2] == ["mine", "losam"]


def test_latex_aligns_numbers_and_marks_the_best():
    text = latex_table(
        "A_top of 30 seeds", ["", "SHD"], [["a", Best("9.1 ± 10.0")], ["b", "12.0 ± 2.5"]]
    )
    assert r"{\fontseries{b}\selectfont \phantom{0}9.1 $\pm$ 10.0}" in text
    assert r"12.0 $\pm$ \phantom{0}2.5" in text
    assert r"\caption{$A_{\mathrm{top}}$ of 30 seeds}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_tables_compile(plan, tmp_path):
    names = ["e-accuracy", "e-paired-by-data"]
    for name in names:
        drawn(plan, name, tmp_path)
    inputs = "".join(rf"\input{{{name}}}" for name in names)
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs,graphicx,longtable}}\begin{{document}}{inputs}"
        r"\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
