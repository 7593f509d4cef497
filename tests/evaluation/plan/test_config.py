"""Configs that must be refused, and what the shipped ones cover."""

from types import SimpleNamespace

import pytest
import yaml
from checkout import Checkout
from hypothesis import given
from hypothesis import strategies as st
from samples import ROOT

from losam.evaluation.plan import resources
from losam.evaluation.plan.batches import plan_batches, seeds_of
from losam.evaluation.plan.config import ConfigError, load_config
from losam.evaluation.plan.config_text import read_yaml
from losam.evaluation.plan.experiments import ENDINGS, Plan
from losam.methods.registry import METHODS

OWN = {"simulators": {"mine": {"function": "a:b", "settings": {"slope": 1, "noise": 0.5}}}}


def experiment(**changes):
    return {"experiments": {"e": {"data": {}, "methods": ["losam"]} | changes}}


def plan(config):
    return Plan(load_config({"format": 1} | config, ROOT))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"seed": 3}, "unknown key 'seed'; did you mean 'seeds'"),
        ({"seeds": 0}, "at seeds: 0 is less than"),
        ({"seeds": 10**9}, "over the limit of 100,000 seeds"),
        (experiment(data={"n": 10**9}), "over the limit of 100,000,000 values"),
        (experiment(data={"d": 5, "density": 2.5}), "complete one has 2 edges"),
        (experiment(data={"source": "sachs", "n": 8000}), "only 7,466 rows"),
        (experiment(data={"source": "syntren"}), "10 networks"),
        (experiment(data={"noise": "student"}), "did you mean 'student-t'"),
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
        ({"edges": "laso"}, "did you mean 'lasso'"),
        ({"requested": ["feld"]}, "did you mean 'field'"),
        (OWN | experiment(data={"source": "mine", "slop": 2}), "did you mean 'slope'"),
        (OWN | experiment(data={"slope": 2}), "unknown key 'slope'"),
        (
            {"simulators": {"mine": {"function": "a:b", "settings": {"f1": 1}}}},
            "a column of runs.csv",
        ),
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
    on_30_seeds = plan({"requested": []}).wanted
    assert sum(not name.startswith("beyond") for name in on_30_seeds) == 11 + 1  # Sachs twice
    assert {paper.experiments[name].seeds for name in on_30_seeds} == {range(30)}
    assert not [
        d for name in paper.wanted for d in paper.experiments[name].methods if paper.downloads(d)
    ]
    numbered = {spec["paper"] for spec in paper.figures.values() if "paper" in spec}
    assert numbered == {
        *(f"Figure {k}" for k in range(3, 12)),
        *(f"Table {k}" for k in range(2, 9)),
    }


def test_quick_covers_every_quick_method_and_kind_of_figure():
    slow = {"adascore", "cam-uv", "diffan"}
    quick = plan(yaml.safe_load((ROOT / "config/quick.yaml").read_text()))
    assert {m for spec in quick.figures.values() for m in spec["methods"]} == set(METHODS) - slow
    assert {spec["kind"] for spec in quick.figures.values()} == set(ENDINGS)


@pytest.mark.parametrize("resource", [resources.mem_mb, resources.runtime])
def test_resources_grow_with_the_data_and_on_a_retry(resource):
    sized = plan(experiment(data={"n": [1000, 8000]}, methods=["score"]))

    def asked(n, attempt):
        job = {"dataset": f"scripts-d10-n{n}-k1-p0.5-uniform", "method": "score", "batch": "0-9"}
        return resource(sized, "order", type("Wildcards", (), job), attempt)

    assert asked(8000, 1) > 2 * asked(1000, 1) == asked(1000, 2)


def test_a_users_method_asks_for_its_time_limit_but_under_four_hours():
    job = SimpleNamespace(dataset="scripts-d10-n1000-k1-p0.5-uniform", method="mine", batch="0-29")

    def minutes(**entry):
        own = plan({"methods": {"mine": {"command": ["x"], **entry}}})
        return sum(resources.runtime(own, stage, job, 1) for stage in ("order", "graph"))

    assert 30 < minutes(time_limit=60) < 45 < 180 < minutes() < 240
    assert minutes(time_limit=36_000) > 600


def from_text(path, text):
    path.write_text(text)
    return load_config(yaml.safe_load(text), ROOT, [path])


@pytest.mark.parametrize(
    "text", ["seeds: 1\nseeds: 2", "methods:\n  cam: {cutoff: 0.1,\n    cutoff: 0.2}"]
)
def test_a_repeated_key_is_refused_with_its_lines(tmp_path, text):
    with pytest.raises(ConfigError, match=r'line [23].*duplicate key "(seeds|cutoff)"'):
        from_text(tmp_path / "c.yaml", text)


def test_a_yaml_error_names_its_line(tmp_path):
    (path := tmp_path / "c.yaml").write_text("seeds: 2\nmethods:\n  mine: {label: a\nname: b\n")
    with pytest.raises(ValueError, match=r"c.yaml, line 4 .* from line 3"):
        read_yaml(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_a_config_may_be_saved_in_other_encodings(tmp_path, encoding):
    (path := tmp_path / "c.yaml").write_text("label: Bühlmann €\r\nseeds: 2\r\n", encoding)
    assert read_yaml(path) == {"label": "Bühlmann €", "seeds": 2}


@pytest.mark.parametrize("start", [{}, {"format": 1}])
def test_a_config_adds_a_figure_to_an_experiment_of_the_paper(start):
    figures = {"mine": {"kind": "table", "where": {"linear": 0}}}
    amended = Plan(load_config(start | {"experiments": {"sparse": {"figures": figures}}}, ROOT))
    assert amended.experiments == plan({}).experiments
    assert {"mine", "sparse-curves"} <= amended.figures.keys()


def test_a_complete_config_stands_alone_unless_it_names_an_experiment_of_the_paper():
    assert list(plan(experiment()).experiments) == ["e"]
    joining = {"methods": {"pc": {"experiments": ["sachs", "e"]}}}
    assert {"e", "sachs", "dense"} <= plan(experiment() | joining).experiments.keys()


def test_scientific_notation_is_a_number(tmp_path):
    text = (
        "{cutoff: 1e-3, seeds: 1e2, methods: {m: {function: 'a:b', params: {x: [2E5], y: '3e1'}}}}"
    )
    config = from_text(tmp_path / "c.yaml", text)
    assert (config["cutoff"], repr(config["seeds"])) == (0.001, "100")
    assert config["methods"]["m"]["params"] == {"x": [200_000.0], "y": "3e1"}


SPANS = st.builds(lambda first, count: range(first, first + count), *[st.integers(1, 60)] * 2)


@given(st.sets(SPANS, min_size=1, max_size=3), st.integers(1, 40))
def test_batches_hold_each_seed_once(spans, size):
    batches = list(map(seeds_of, plan_batches(ROOT / "no such folder", spans, size)))
    assert [seed for batch in batches for seed in batch] == sorted(set().union(*spans))
    assert max(map(len, batches)) <= size


def test_the_libraries_config_runs_the_papers_figures_on_the_libraries():
    plan = Plan(load_config(read_yaml(ROOT / "config/libraries.yaml"), ROOT))
    assert "figure-4" in plan.targets() and plan.folder == "results/libraries"
    for method, timed in {"losam": "losam-libraries", "resit": "resit-lingam"}.items():
        assert plan.methods.asked_of(method) == plan.methods.asked_of(timed)
