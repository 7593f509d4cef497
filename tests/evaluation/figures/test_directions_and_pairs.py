"""The figures of directions, drawn from runs whose shares can be counted by eye."""

import numpy as np
import pandas as pd
import pytest
from samples import ROOT
from scipy.stats import binomtest

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.trial_files import TRIALS
from losam.evaluation.datasets.trials import trial_sample
from losam.evaluation.figures.labelling import labelled
from losam.evaluation.figures.pairs import wilson
from losam.evaluation.metrics.directions import judged_arrows, judged_treatment
from losam.evaluation.metrics.runs import write_runs
from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.experiments import ENDINGS, Plan
from losam.evaluation.stages import figure


def drawn(folder, kind, source, runs):
    experiment = {"data": {"source": source}, "methods": ["losam-refined"]}
    experiment |= {"seeds": len(runs), "figures": {"f": {"kind": kind}}}
    spec = labelled(Plan(load_config({"format": 1, "experiments": {"e": experiment}}, ROOT)), "f")
    shared = {"dataset": source, "source": source, "method": "losam-refined", "status": "ok"}
    write_runs(folder / "runs.csv", [shared | {"seed": k} | run for k, run in enumerate(runs)])
    figure.run([folder / "runs.csv"], [folder / "f.csv"], spec)
    assert {path.suffix[1:] for path in folder.glob("f.*")} == set(ENDINGS[kind])
    return pd.read_csv(folder / "f.csv")


TABLES = [{"d": 5, "arrows": "1:0:0.95:1 0:0:0.92:1"}, {"d": 5, "arrows": "1:3:0.99:1 1:3:0.6:0"}]
PAIRS = [
    {"d": 2, "a_top": right, "weight": weight, "arrows": f"{right}:3:{chance}:0"}
    for right, weight, chance in [(1, 0.25, 0.9), (1, 0.25, 0.8), (0, 1.5, 0.7)]
]


def test_only_edges_between_tiers_are_judged():
    X = np.column_stack([np.arange(40) % 2, np.arange(40), np.arange(40), np.arange(40) % 3])
    tier = np.array([0, 1, 1, 2])
    sample, found = Sample(X, np.less.outer(tier, tier).astype(int)), np.zeros((4, 4), int)
    found[0, 1] = found[2, 0] = found[1, 2] = found[2, 3] = found[3, 2] = 1
    cells = judged_arrows(sample, found, [(0, 1, 0.95, True), (2, 0, 0.6, False)])
    assert cells.split() == ["1:1:0.95:1", "0:1:0.6:0", "0.5:2:0:0"]


def test_a_trials_design_gives_its_truth(tmp_path):
    rng = np.random.default_rng(0)
    age, score, pain = rng.normal(size=(3, 120))
    columns = {"Treatment": rng.choice(["drug", "placebo"], 120), "YP_pain": pain, "post_YP": pain}
    columns |= {"X_age": age, "X_months": 12 * age, "X_rare": np.where(age > 0, score, np.nan)}
    pd.DataFrame(columns).to_csv(tmp_path / next(iter(TRIALS)), index=False)
    sample = trial_sample(rng, 0, tmp_path, 1500)
    (treatment,) = np.flatnonzero(sample.by_lot)
    (outcome,) = np.flatnonzero(sample.truth.any(axis=0))
    assert sample.X.shape == (120, 3) and len(np.unique(sample.X[:, treatment])) == 2
    assert np.corrcoef(np.sort(sample.X[:, outcome]), np.sort(pain))[0, 1] == pytest.approx(1)

    baseline = 3 - treatment - outcome
    found = np.zeros((3, 3), int)
    found[outcome, treatment] = found[baseline, treatment] = found[baseline, outcome] = 1
    judged = judged_treatment(sample, found, [])
    assert judged == {"treatment_arrows": "0:1:1:1", "false_links": 1}
    run = {"d": 3, "arrows": judged_arrows(sample, found, []), **judged}
    (tmp_path / "out").mkdir()
    row = drawn(tmp_path / "out", "directions", "trials", [run]).iloc[0]
    assert list(row[["edges", "right", "right of those", "its false links"]]) == [2, 0.5, 0, 1]


def test_a_trials_column_whose_gaps_leave_another_constant_is_left_out(tmp_path):
    rng = np.random.default_rng(0)
    visited = rng.random(120) < 0.8
    columns = {"Treatment": rng.choice(["drug", "placebo"], 120), "YP_any": visited.astype(int)}
    columns["YS_weeks"] = np.where(visited, rng.random(120), np.nan)
    pd.DataFrame(columns).to_csv(tmp_path / next(iter(TRIALS)), index=False)
    assert trial_sample(rng, 0, tmp_path, 1500).X.shape == (120, 2)


def test_the_table_of_directions(tmp_path):
    assert "decided" not in drawn(tmp_path, "directions", "tiers", TABLES)  # fitted on those seeds
    row = drawn(tmp_path, "directions", "syntren", TABLES).iloc[0]
    shares = row[["edges", "right", "few → few", "many → many", "decided", "right if decided"]]
    assert list(shares) == pytest.approx([4, 0.75, 0.5, 1, 0.75, 2 / 3], abs=1e-4)


def test_the_surest_edges_are_decided_first(tmp_path):
    curve = drawn(tmp_path, "decided", "tiers", TABLES)
    assert list(curve["decided"]) == [0.25, 0.5, 0.75, 1]
    assert list(curve["mean"]) == pytest.approx([1, 1, 2 / 3, 0.75], abs=1e-4)


def test_pairs_count_by_their_weights(tmp_path):
    shares = drawn(tmp_path, "pairs", "tuebingen", PAIRS).set_index("share")["mean"]
    assert dict(shares) == pytest.approx({"weighted": 0.25, "unweighted": 2 / 3}, abs=1e-4)


def test_the_curve_of_pairs_is_weighted(tmp_path):
    curve = drawn(tmp_path, "decided", "tuebingen", PAIRS)
    assert curve[["decided", "mean"]].values.tolist() == [[0.125, 1], [0.25, 1], [1, 0.25]]


def test_with_equal_weights_the_interval_is_scipys():
    right = pd.Series([1] * 13 + [0] * 7)
    expected = binomtest(13, 20).proportion_ci(method="wilson")
    assert wilson(right, right * 0 + 0.5) == pytest.approx((0.65, *expected))


@pytest.mark.parametrize("kind", ["directions", "pairs"])
@pytest.mark.parametrize("done", [PAIRS, []])
def test_a_failed_run_is_shown(tmp_path, kind, done):
    numbers = drawn(tmp_path, kind, "tuebingen", [*done, {"d": 2, "status": "failed"}])
    assert set(numbers["missing"]) == {1}
    assert f"1 of {len(done) + 1} missing" in (tmp_path / "f.md").read_text()
