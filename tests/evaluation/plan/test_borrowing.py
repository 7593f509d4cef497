"""A stored run is borrowed only if everything that defines it is what the config asks for."""

import json
import shutil

import pytest
from checkout import Checkout
from samples import ROOT

from losam.evaluation.plan.config import ConfigError, load_config
from losam.evaluation.plan.experiments import Plan

PUBLISHED = ROOT / "results/published/runs.csv"
MINE = {"function": f"{ROOT}/docs/examples/my_method.py:by_kurtosis"}
METHODS = ["losam", "cam", "flop", "losam-refined", "mine"]


def fitted(config=(), methods=(), data=(), scores=PUBLISHED):
    """The methods that a join would fit, on the headline setting."""
    experiments = {"e": {"data": dict(data), "methods": METHODS}}
    given = {"format": 1, "join": str(scores), "experiments": experiments}
    plan = Plan(
        load_config(given | {"methods": {"mine": MINE, **dict(methods)}} | dict(config), ROOT)
    )
    return {file.split("/")[4] for file in plan.score_inputs("e") if "/graph/" in file}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"config": {"seeds": 3}}, set()),
        ({"methods": {"losam": {"label": "Theirs", "time_limit": 999}}}, set()),
        ({"config": {"cutoff": 0.001}}, {"losam", "cam"}),  # the others choose their own edges
        ({"config": {"edges": "lasso"}}, {"losam", "cam"}),
        ({"methods": {"losam": {"params": {"alpha": 0.5}}}}, {"losam"}),
        ({"methods": {"cam": {"cutoff": 0.001}}}, {"cam"}),
        ({"methods": {"flop": {"edges": "cam"}}}, {"flop"}),
        ({"methods": {"cam": {"method": "score"}}}, {"cam"}),
        ({"methods": {"cam": MINE}}, {"cam"}),
        ({"methods": {"losam": {"time_limit": 0.001}}}, {"losam"}),
        ({"config": {"seeds": 31}}, set(METHODS)),
        ({"data": {"noise": "gumbel"}}, set(METHODS)),
        ({"data": {"standardise": False}}, set(METHODS)),
    ],
)
def test_only_what_differs_is_fitted(changes, expected):
    assert fitted(**changes) == {"mine", *expected}


def test_more_seeds_borrow_the_published_ones():
    plan = Plan(load_config({"seeds": 31, "join": str(PUBLISHED), "requested": ["dagma"]}, ROOT))
    graphs = [file for file in plan.score_inputs("dagma") if "/graph/" in file]
    assert {file.rpartition("/")[2] for file in graphs} == {"30-30.json"}


def copied(folder, **changes):
    record = json.loads(PUBLISHED.with_name("record.json").read_text())
    record.pop("definitions", None)  # as releases up to 1c1c2fa wrote it
    (folder / "record.json").write_text(json.dumps(record | changes))
    return shutil.copy(PUBLISHED, folder)


def test_an_earlier_release_lends_the_methods_that_have_not_changed_since(tmp_path):
    assert fitted(scores=copied(tmp_path, commit="fe174d2")) == {"mine", "losam-refined"}


def test_scores_with_no_record_lend_nothing(tmp_path):
    assert fitted(scores=shutil.copy(PUBLISHED, tmp_path)) == set(METHODS)


def test_scores_that_were_cut_short_are_refused(tmp_path):
    with pytest.raises(ConfigError, match="cut short"):
        fitted(scores=copied(tmp_path, runs=10**6))


@pytest.mark.slow
def test_a_copy_of_a_baseline_ties_with_it_under_any_pruning(tmp_path):
    checkout = Checkout(tmp_path)
    (tmp_path / "copy.yaml").write_text(
        "{cutoff: 1e-3, methods: {copy: {method: direct-lingam, experiments: [e]}},"
        " experiments: {e: {data: {source: sachs}, methods: [direct-lingam, flop]}}}"
    )
    output = checkout.make("join", "CONFIG=copy.yaml", "ARGS=record --config seeds=3")
    shd = checkout.scores("joined").pivot(index="seed", columns="method", values="shd")
    assert len(shd) == 3 and shd["copy"].equals(shd["direct-lingam"])
    assert "9 runs were fitted here" in output


@pytest.mark.slow
def test_a_users_own_runs_are_borrowed_until_their_code_changes(tmp_path):
    checkout = Checkout(tmp_path)
    checkout.config = {
        "seeds": 2,
        "methods": {"mine": {"function": "docs/examples/my_method.py:by_kurtosis"}},
        "experiments": {"e": {"data": {"d": 3, "n": 50}, "methods": ["mine"]}},
    }
    checkout.run("record")
    checkout.config |= {"name": "second", "join": "results/test/runs.csv"}
    assert not [path for path in checkout.planned("runs") if path.startswith("order")]
    with (tmp_path / "docs/examples/my_method.py").open("a") as source:
        source.write("EDITED = True\n")
    assert [path for path in checkout.planned("runs") if path.startswith("order")]
