"""The counts of regressions: against the paper's formulas, and against the fits really made."""

import shutil

import numpy as np
import pandas as pd
import pytest
from samples import ROOT

from losam.evaluation.datasets.simulate import simulate
from losam.evaluation.stages import theorem_figures
from losam.evaluation.theorems.counting import EVERY_PAIR, Counted, count, sort_testing_every_pair
from losam.evaluation.theorems.oracle import Oracle
from losam.evaluation.theorems.studies import Setting, papers_root_covariates, runs, settings
from losam.methods.losam.evidence import Evidence
from losam.methods.registry import load

PUBLISHED = ROOT / "results/published/theorems"
STUDIES = ("regressions", "roots", "correctness", "growth")  # those that count


def by_size(method, **setting):
    (row,) = runs(Setting("regressions", (method,), "complete", 0.0, d=6, **setting), 0)
    return [int(number) for number in row["regressions"].split()]


@pytest.mark.parametrize("method", ["losam", "losam-printed", "nhts"])
def test_from_the_roots_of_a_complete_graph_there_are_d_minus_k_regressions(method):
    assert by_size(method)[:4] == [5, 4, 3, 2]


def test_from_the_leaves_there_are_k_plus_one():
    assert by_size("resit", n=60) == [2, 3, 4, 5, 6]
    assert by_size("nogam", n=60) == [2 + 20, 3, 4, 5, 6]  # and a score's after each of the 20


@pytest.mark.parametrize("linear", [0.0, 1.0])
def test_the_printed_root_finder_keeps_to_its_bound_and_can_need_all_of_it(linear):
    setting = Setting("roots", ("losam-printed",), "ER2", linear)
    rows = [row for seed in range(20) for row in runs(setting, seed)]
    assert max(row["root_covariates"] for row in rows) == rows[0]["paper_root_covariates"]


def test_the_papers_figure_for_nhts_is_the_most_roots_above_one_variable():
    truth = np.zeros((5, 5), int)
    truth[[0, 1, 2, 3], [3, 3, 4, 4]] = 1
    assert papers_root_covariates("nhts", truth, 0) == 3
    assert papers_root_covariates("nhts", np.eye(4, k=1, dtype=int), 0) == 0


@pytest.mark.parametrize("method", ["losam", "losam-printed", "nhts", "resit", "nogam"])
def test_counting_changes_no_order(method):
    X = simulate(np.random.default_rng(1), d=5, n=150).X
    assert count(method, X, 3).order == load(method)(X, 3).order


@pytest.mark.parametrize("method", ["losam", "losam-printed"])
def test_the_counts_are_of_the_regressions_that_a_fit_makes(method, monkeypatch):
    X = simulate(np.random.default_rng(2), d=6, n=200, density=2).X
    counts = count(method, X, 0)
    fitted, both_fits = [], Evidence._both_fits
    monkeypatch.setattr(
        Evidence, "_both_fits", lambda self, y, on: fitted.append(len(on)) or both_fits(self, y, on)
    )
    load(method)(X, 0)
    assert sorted(fitted) == sorted(counts.root_finding + counts.sorting) != []


@pytest.mark.parametrize("d", [4, 7])
def test_algorithm_2_tests_every_pair_in_every_round(d):
    """On a complete nonlinear graph, whose one root is sorted first."""
    full, lazy = runs(Setting("growth", (EVERY_PAIR, "losam-printed"), "complete", 0.0, d), 0)
    oracle = Oracle(np.triu(np.ones((d, d), int), 1), np.zeros(d, bool), np.random.default_rng(0))
    counted = Counted(oracle)
    assert sort_testing_every_pair(counted, [0]) == list(range(d))
    pairs = sum(u * (u - 1) for u in range(1, d))  # with u variables unsorted
    informations = sum(u * (d - u) for u in range(1, d))
    assert counted.tests == d * (d - 1) // 2 + pairs + informations
    assert full["tests"] > lazy["tests"]


@pytest.mark.parametrize("seed", range(3))
def test_our_lazy_sort_finds_the_order_of_algorithm_2(seed):
    X = simulate(np.random.default_rng(seed), d=6, n=150, density=2).X
    assert count(EVERY_PAIR, X, 0).order == load("losam-printed")(X, 0).order


def test_the_oracle_gives_the_published_counts():
    published = pd.concat(pd.read_csv(PUBLISHED / f"{study}-counts.csv") for study in STUDIES)
    published = published[published["n"].isna() & (published["seed"] == 0) & (published["d"] <= 10)]
    chosen = [s for study in STUDIES for s in settings() if s.study == study and not s.n]
    now = pd.DataFrame(row for s in chosen if s.d <= 10 for row in runs(s, 0))
    now = now[now["method"].isin(published["method"])]
    columns = ["method", "regressions", "root_covariates", "tests", "valid_order"]
    assert now[columns].to_numpy().tolist() == published[columns].to_numpy().tolist()


def test_the_published_tables_follow_from_the_published_counts(tmp_path):
    counts = [shutil.copy(PUBLISHED / f"{study}-counts.csv", tmp_path) for study in STUDIES]
    theorem_figures.run(counts, [tmp_path / "regressions.pdf"])
    assert (tmp_path / "regressions.png").exists()
    for table in ("roots.csv", "correctness.csv", "growth.csv"):
        assert (tmp_path / table).read_bytes() == (PUBLISHED / table).read_bytes()
