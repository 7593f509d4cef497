"""results/published is complete, and today's code still gives it."""

import json

import pytest
from checkout import Checkout
from samples import ROOT

from losam.scores.compare import differing_runs
from losam.scores.runs import KEY, read_runs
from losam.workflow.config import load_config
from losam.workflow.plan import Plan
from losam.workflow.stages import verdicts

PUBLISHED = ROOT / "results/published"
# These runs are free of near ties: they stay the same when the data are shaken by 1e-7. The refined
# search keeps its edges only on linear data, and never its choice among the orders of its graph.
METHODS = "losam direct-lingam resit score nogam caps cam nhts rand-sort"
SLICE = {
    "mixed": {"data": {"n": 300}, "methods": METHODS.split()},
    "linear": {"data": {"n": 300, "linear": 1}, "methods": ["losam-refined"]},
}


@pytest.fixture(scope="module")
def published():
    return read_runs(PUBLISHED / "runs.csv")


def test_a_fresh_slice_equals_it(published, tmp_path):
    checkout = Checkout(tmp_path)
    checkout.config = {"seeds": 3, "experiments": SLICE}
    checkout.run("runs")
    fresh = read_runs(checkout.result("runs.csv"))
    assert len(fresh[KEY].merge(published[KEY])) == 30
    kept = [r.assign(order=r["order"].mask(r["edge_rule"] == "own")) for r in (fresh, published)]
    assert list(differing_runs(*kept)) == []


def test_it_holds_every_run_of_todays_config_and_none_failed(published):
    config = load_config({}, ROOT)
    assert json.loads((PUBLISHED / "record.json").read_text())["config"] == config
    planned = {
        (dataset, method, seed)
        for experiment in Plan(config).experiments.values()
        for dataset, methods in experiment.methods.items()
        for method in methods
        for seed in experiment.seeds
    }
    assert set(published[KEY].itertuples(index=False, name=None)) == planned
    assert set(published["status"]) == {"ok"}


def test_its_verdicts_follow_from_its_scores(tmp_path):
    verdicts.run([PUBLISHED / "runs.csv"], [tmp_path / "verdicts.html"])
    assert (tmp_path / "verdicts.md").read_bytes() == (PUBLISHED / "verdicts.md").read_bytes()


def test_redrawing_it_fits_nothing(tmp_path):
    planned = Checkout(tmp_path).planned("--config", f"scores={PUBLISHED / 'runs.csv'}")
    assert "figures/headline.png" in planned
    assert not [path for path in planned if path.startswith(("data", "order", "graph", "scores"))]
