"""results/published is complete, and today's code still gives it.

What has no published scores, or awaits new ones, is held to tests/pins.json instead.
"""

from functools import cache

import numpy as np
import pandas as pd
import pins
import pytest
from checkout import Checkout
from samples import ROOT

import losam
from losam.evaluation.datasets import registry as sources
from losam.evaluation.figures.findings import finding, remarks, verdict_of
from losam.evaluation.metrics.accuracy import all_metrics
from losam.evaluation.metrics.claims import judge_claims
from losam.evaluation.metrics.columns import KEY
from losam.evaluation.metrics.runs import read_runs
from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.stages import data, verdicts
from losam.evaluation.store import read_json
from losam.methods.pruning import cam
from losam.methods.pruning.registry import RULES
from losam.methods.registry import METHODS, load
from losam.numerics.threads import threads

PUBLISHED = ROOT / "results/published"
RECORD = read_json(PUBLISHED / "record.json")
AWAITING = {
    line for line in (ROOT / "results/awaiting.txt").read_text().splitlines() if line[:1] != "#"
}
NEW_EXPERIMENTS = [name[1:] for name in AWAITING if name.startswith("+")]
PLAN = Plan(load_config({}, ROOT))
SMALL, LAPLACE = "scripts-d10-n300-k1-p0.5-uniform", "scripts-d10-n1000-k1-p0.5-laplace"
# Data sets and how many seeds. These runs are free of near ties, so other processors agree.
SLICE = {
    **{
        m: {SMALL: 3, "sachs": 1}
        for m in ["losam", "resit", "score", "nogam", "caps", "cam", "nhts", "rand-sort"]
    },
    **{f"losam-krr-{kernel}": {SMALL: 1} for kernel in ("poly4", "poly8", "rbf")},
    "losam-printed": {LAPLACE: 3, "sachs": 3},
    "r2-sort": {LAPLACE: 2},
    "dagma": {SMALL: 1},
    "direct-lingam": {SMALL: 3},
}
# For each kind of data, the cheapest method that has scores on it.
SOURCES = {
    name: "direct-lingam" if "direct-lingam" in methods else "losam"
    for experiment in PLAN.wanted
    if experiment.startswith(("sparse", "gaussian", "printed", "sachs", "beyond-lim", "beyond-fam"))
    and experiment not in NEW_EXPERIMENTS
    for name, methods in PLAN.experiments[experiment].methods.items()
}


@cache
def published():
    return read_runs(PUBLISHED / "runs.csv").set_index(KEY).sort_index()


def sample_of(dataset, seed):
    return data.draw(seed, **PLAN.datasets[dataset].recipe)


def refits_alike(method, datasets):
    """A method on the awaiting list is excused."""
    for dataset, seed in (
        (dataset, seed) for dataset, count in datasets.items() for seed in range(count)
    ):
        sample, run = sample_of(dataset, seed), published().loc[dataset, method, seed]
        with threads(1):
            order = load(PLAN.methods.built_in(method))(
                sample.X, seed, **PLAN.methods.entry(method).get("params", {})
            ).order
            scores = all_metrics(
                sample.truth, order, cam.edges(sample.X, order, seed, PLAN.config["cutoff"]), None
            )
        now = [*order, sample.sortability, *(scores[k] for k in ("a_top", "f1", "shd", "sid"))]
        then = [*map(int, run["order"].split()), *run[["sortability", "a_top", "f1", "shd", "sid"]]]
        if not np.allclose(now, then, atol=2e-6, equal_nan=True):
            return method in AWAITING
    return True


def sources_alike(word=""):
    return all(refits_alike(method, {name: 1}) for name, method in SOURCES.items() if word in name)


@pytest.mark.parametrize("method", SLICE)
def test_a_method_gives_its_published_scores(method):
    assert refits_alike(method, SLICE[method])


def test_every_kind_of_data_is_the_published_one():
    assert sources_alike()


@pytest.mark.parametrize("name", pins.PINS)
def test_the_rest_is_as_pinned(name):
    assert pins.holds(name), (
        "if this is meant, add its methods to results/awaiting.txt and `make pin`"
    )


def test_nothing_is_unguarded():
    needs_torch = {"diffan"}
    assert {*SLICE, *pins.PINS, *needs_torch} >= {*METHODS, *(f"rule {name}" for name in RULES)}
    pinned = {name.removeprefix("source ") for name in pins.PINS}
    held_by_md5 = {name for name, source in sources.SOURCES.items() if source.download}
    drawn = {PLAN.datasets[name].settings["source"] for name in SOURCES}
    assert pinned | held_by_md5 | drawn >= sources.SOURCES.keys()
    assert not AWAITING & set(SLICE), "a method that awaits publication needs a pin"


@pytest.mark.parametrize(
    ("constant", "value", "guard"),
    [
        ("structure.tuning.EDF_PENALTY", 0.16, lambda: pins.holds("costs, additive")),
        ("structure.tuning.LOGIT_RIDGE", 0.3, lambda: pins.holds("costs with gaps")),
        ("structure.tuning.SCALE_BUMPS", 4, lambda: pins.holds("costs")),
        ("structure.tuning.TRANSFORM_KNOTS", 5, lambda: pins.holds("costs")),
        ("methods.pruning.edge_discovery.ALPHA", 0.2, lambda: pins.holds("rule edge-discovery")),
        (
            "evaluation.datasets.measured.WEAK_NOISE",
            (1.5, 2.4),
            lambda: pins.holds("source measured"),
        ),
        (
            "evaluation.datasets.mechanism_classes.NOISE_SHARE",
            (0.3, 0.6),
            lambda: sources_alike("families"),
        ),
        ("evaluation.datasets.simulate.HIDDEN_UNITS", 9, lambda: sources_alike("laplace")),
        (
            "methods.baselines.r2_sort.standardise",
            np.exp,
            lambda: refits_alike("r2-sort", SLICE["r2-sort"]),
        ),
        (
            "methods.losam.evidence.Evidence.still_explains",
            lambda *args, **keywords: True,
            lambda: refits_alike("losam-printed", SLICE["losam-printed"]),
        ),
        ("methods.baselines.nogam.GAMMA", 0.1, lambda: refits_alike("nogam", SLICE["nogam"])),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_deliberate_change_is_caught(monkeypatch, constant, value, guard):
    monkeypatch.setattr(f"losam.{constant}", value)
    assert not guard()


def runs_of(plan, experiments=None):
    return {
        (dataset, method, seed)
        for experiment in map(
            plan.experiments.get, plan.wanted if experiments is None else experiments
        )
        for dataset, methods in experiment.methods.items()
        for method in methods
        for seed in experiment.seeds
    }


def test_it_holds_every_run_that_its_record_plans_and_none_failed():
    assert set(published().index) == runs_of(recorded_plan())
    assert set(published()["status"]) == {"ok"}


def test_whatever_the_paper_asks_for_is_published_or_awaits_it():
    recorded = recorded_plan()
    changed = {
        m for m, entry in recorded.config["methods"].items() if PLAN.methods.entry(m) != entry
    }
    assert changed <= AWAITING
    unpublished = runs_of(PLAN) - set(published().index)
    waiting = runs_of(PLAN, NEW_EXPERIMENTS)
    assert not {run for run in unpublished - waiting if run[1] not in AWAITING}


def test_the_manual_names_every_commit_that_fitted_a_run():
    page = (ROOT / "docs/results.md").read_text("utf-8")
    for entry in (RECORD, *RECORD.get("earlier", [])):
        assert not entry["commit"].endswith("dirty") and entry["commit"][:7] in page


def test_the_version_is_raised_once_a_result_has_changed():
    version = RECORD["packages"]["losam"]
    assert not AWAITING or losam.__version__ != version


def recorded_plan():
    config = RECORD["config"]
    inputs = {"update", "refit", "keep_anyway", "light_tunnel", "syntren", "tiers", "trials"}
    return Plan(load_config({key: config[key] for key in config.keys() - inputs}, ROOT))


def test_its_verdicts_follow_from_its_scores(tmp_path):
    verdicts.run([PUBLISHED / "runs.csv"], [tmp_path / "verdicts.html"])
    now, then = (pd.read_csv(home / "verdicts.csv") for home in (tmp_path, PUBLISHED))
    columns = ["claim", "overall_verdict", "setting", "rival", "metric", "seeds", "verdict", "mean"]
    pd.testing.assert_frame_equal(now[columns], then[columns], check_exact=True)


def with_time_outs(runs, chosen):
    runs = runs.copy()
    runs.loc[chosen, ["status", "a_top", "f1", "shd"]] = "timeout", np.nan, np.nan, np.nan
    return runs


def test_the_survivors_of_a_rival_refute_nothing():
    runs = published().reset_index()
    resit = runs[runs["method"] == "resit"]
    worse_half = resit.index[resit.groupby("dataset")["a_top"].rank(pct=True) <= 0.5]
    claim = judge_claims(with_time_outs(runs, worse_half))[3]
    assert claim.overall == "inconclusive"
    assert {c.rival for c in claim.incomplete} == {"resit"}
    assert "RESIT" in finding(claim)


@pytest.mark.parametrize("seeds", [range(13), range(1000, 1013)])
def test_time_outs_do_not_make_a_difference_too_small_to_tell(seeds):
    runs = published().reset_index()
    dense = (runs["dataset"] == "scripts-d10-n1000-k2-p0.5-uniform") & (runs["method"] == "losam")
    claim = judge_claims(with_time_outs(runs, dense & runs["seed"].isin(seeds)))[4]
    assert claim.overall == "inconclusive"
    assert {c.difference.missing for c in claim.incomplete} == {13}


def test_the_default_target_has_all_the_runs_that_the_verdicts_need():
    runs = read_runs(PUBLISHED / "runs.csv")
    planned = pd.MultiIndex.from_frame(runs[["dataset", "method", "seed"]]).isin(runs_of(PLAN))
    assert not planned.all()
    by_default, from_all = (
        [(verdict_of(claim), finding(claim)) for claim in judge_claims(chosen)]
        for chosen in (runs[planned], runs)
    )
    assert by_default == from_all


def test_a_claims_narrowest_lead_is_the_least_of_all_its_comparisons():
    leads = pd.read_csv(PUBLISHED / "verdicts.csv").query("claim == 5 and verdict == 'reproduced'")
    claim = judge_claims(read_runs(PUBLISHED / "runs.csv"))[4]
    assert claim.deciding.difference.mean == pytest.approx(leads["mean"].min(), abs=1e-4)


def test_the_verdicts_word_the_claims_fairly():
    claims = judge_claims(read_runs(PUBLISHED / "runs.csv"))
    assert [part.overall for part in claims[3].parts] == ["too small to tell", "reproduced"]
    assert "every baseline from n = 500" in " ".join(remarks(claims[3]))
    assert "0.28 below DirectLiNGAM" in " ".join(remarks(claims[4]))
    assert "0.13 below CAM" in " ".join(remarks(claims[4]))
    assert finding(claims[0]).count("DirectLiNGAM") == 2 and "CAM" in finding(claims[0])
    assert claims[8].overall == claims[8].variant.overall == "not reproduced"
    assert claims[6].borderline and not claims[7].borderline


def test_redrawing_it_fits_nothing(tmp_path):
    planned = Checkout(tmp_path).planned("--config", f"scores={PUBLISHED / 'runs.csv'}")
    assert {"figures/headline.png", "theorems/regressions.pdf", "report.html"} <= planned
    assert not [path for path in planned if path.endswith("-counts.csv")]
    assert not [path for path in planned if path.startswith(("data", "order", "graph", "scores"))]
