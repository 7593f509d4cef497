"""Configs that must be refused, and what the shipped ones cover."""

import pytest
import yaml
from checkout import Checkout
from hypothesis import given
from hypothesis import strategies as st
from samples import ROOT

from losam.ordering.registry import METHODS
from losam.workflow import resources
from losam.workflow.batches import plan_batches, seeds_of
from losam.workflow.config import ConfigError, load_config
from losam.workflow.plan import ENDINGS, Plan


def experiment(**changes):
    return {"experiments": {"e": {"data": {}, "methods": ["losam"]} | changes}}


def plan(config):
    return Plan(load_config({"format": 1} | config, ROOT))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"seed": 3}, "unknown key 'seed'; did you mean 'seeds'"),
        ({"seeds": 0}, "at seeds: 0 is less than"),
        ({"format": 2}, "reads configs of format 1"),
        ({"name": "../elsewhere"}, "at name: '../elsewhere' is not allowed"),
        ({"name": "published"}, "make publish"),
        ({"methods": {"a;rm x": {"method": "cam"}}}, "'a;rm x' is not allowed"),
        ({"methods": {"a\n": {"method": "cam"}}}, "is not allowed"),
        ({"methods": {"mine": {}}}, "needs exactly one of"),
        ({"methods": {"mine": {"function": "absent.py:f"}}}, "no such file: absent.py"),
        ({"methods": {"mine": {"command": ["run", "{dta}"]}}}, "did you mean 'data'"),
        ({"methods": {"losam": {"params": {"alhpa": 0.1}}}}, "did you mean 'alpha'"),
        ({"methods": {"losam": {"params": {"regressor": "sklearn"}}}}, "mean 'scikit-learn'"),
        (experiment(methods=["direct_lingam"]), "e.methods: .* did you mean 'direct-lingam'"),
        (experiment(data={"noise": "laplce"}), "did you mean 'laplace'"),
        (experiment(data={"source": "sach"}), "did you mean 'sachs'"),
        (experiment(data={"linear": [0, 2]}), r"data.linear.1: 2 is greater"),
        (experiment(data={"source": "sachs", "d": 5}), "`d` does not apply"),
        (experiment(figures={"f": {"kind": "curve"}}), "did you mean 'curves'"),
        (experiment(figures={"f": {"kind": "curves"}}), "curves need `x`"),
        (experiment(figures={"e": {"kind": "boxes"}}), "already a target"),
        (experiment(figures={"f": {"kind": "boxes", "where": {"n": 77}}}), "matches none"),
    ],
)
def test_faults_are_refused_by_name(config, message):
    with pytest.raises(ConfigError, match=message):
        plan(config)


def test_snakemake_refuses_before_any_job(tmp_path):
    output = Checkout(tmp_path).run("--config", "cutof=0.01", succeeds=False)
    assert "did you mean 'cutoff'" in output
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_the_paper_has_eleven_experiments_and_all_its_figures():
    paper = plan({})
    assert sum(not name.startswith("beyond") for name in paper.experiments) == 11
    assert {experiment.seeds for experiment in paper.experiments.values()} == {range(30)}
    numbered = {spec["paper"] for spec in paper.figures.values() if "paper" in spec}
    assert numbered == {
        *(f"Figure {k}" for k in range(3, 12)),
        *(f"Table {k}" for k in range(2, 9)),
    }


def test_quick_covers_every_method_and_kind_of_figure():
    quick = plan(yaml.safe_load((ROOT / "config/quick.yaml").read_text()))
    assert {m for spec in quick.figures.values() for m in spec["methods"]} == set(METHODS)
    assert {spec["kind"] for spec in quick.figures.values()} == set(ENDINGS)


@pytest.mark.parametrize("resource", [resources.mem_mb, resources.runtime])
def test_resources_grow_with_the_data_and_on_a_retry(resource):
    sized = plan(experiment(data={"n": [1000, 8000]}, methods=["score"]))

    def asked(n, attempt):
        job = {"dataset": f"scripts-d10-n{n}-k1-p0.5-uniform", "method": "score", "batch": "0-9"}
        return resource(sized, "order", type("Wildcards", (), job), attempt)

    assert asked(8000, 1) > 2 * asked(1000, 1) == asked(1000, 2)


SPANS = st.builds(lambda first, count: range(first, first + count), *[st.integers(1, 60)] * 2)


@given(st.sets(SPANS, min_size=1, max_size=3), st.integers(1, 40))
def test_batches_hold_each_seed_once(spans, size):
    batches = list(map(seeds_of, plan_batches(ROOT / "no such folder", spans, size)))
    assert [seed for batch in batches for seed in batch] == sorted(set().union(*spans))
    assert max(map(len, batches)) <= size
