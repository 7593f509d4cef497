"""What the paper's config builds by default and under each short target."""

import re

from samples import ROOT

from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.experiments import Plan


def plan_of(**config):
    return Plan(load_config(config, ROOT))


def fitted_for(plan, target):
    """The data sets and methods behind a target's figures."""
    figures = {file.rpartition("/")[2].partition(".")[0] for file in plan.targets()[target]}
    scores = {plan.scores(figure).rpartition("/")[2].removesuffix(".csv") for figure in figures}
    files = [file for name in scores for file in plan.score_inputs(name) if "/graph/" in file]
    return {tuple(file.split("/")[3:5]) for file in files}


def test_the_default_target_holds_all_that_the_verdicts_need():
    plan = plan_of()
    assert {"confirm", "speed"} <= set(plan.wanted) and plan.theorem_figures()
    assert not [file for file in plan.targets()["paper"] if re.search("confirm|speed", file)]


def test_fewer_seeds_than_the_papers_are_not_confirmed_unless_that_is_asked():
    assert not {"confirm", "speed"} & set(plan_of(seeds=5).wanted)
    assert "confirm" in plan_of(seeds=5, requested=["confirm"]).wanted


def test_each_figure_and_table_of_the_paper_is_a_target():
    numbered = {name for name in plan_of().targets() if re.fullmatch(r"(figure|table)-\d+", name)}
    assert numbered == {
        *(f"figure-{k}" for k in range(3, 12)),
        *(f"table-{k}" for k in range(2, 9)),
    }


def test_a_figure_fits_only_what_it_draws():
    plan = plan_of()
    assert {dataset for dataset, _ in fitted_for(plan, "figure-4")} == {
        "scripts-d10-n1000-k1-p0.5-uniform",
        "scripts-d10-n1000-k1-p0.5-laplace",
    }
    assert {dataset for dataset, _ in fitted_for(plan, "table-2")} == {"sachs-raw", "sachs"}
    assert "sachs-raw-table" in plan.targets()["table-2"][0]
    assert len(fitted_for(plan, "headline")) == 5 * 7


def test_a_configs_own_name_wins_over_a_number_in_the_paper():
    figures = {"figure-4": {"kind": "table"}, "other": {"kind": "boxes", "paper": "Figure 4"}}
    experiments = {"theorems": {"data": {}, "methods": ["losam"], "figures": figures}}
    plan = plan_of(format=1, experiments=experiments)
    assert plan.targets()["figure-4"] == plan.figure_files("figure-4")
    assert "results/custom/scores/theorems.csv" in plan.targets()["theorems"]


def test_scores_of_a_past_release_are_drawn_without_what_they_lack():
    plan = plan_of(scores=str(ROOT / "tests/released/stored/runs.csv"))
    assert not {"confirm", "speed"} & set(plan.wanted) and not plan.theorem_figures()


def test_the_help_names_every_make_target():
    makefile = (ROOT / "Makefile").read_text()
    lists = re.findall(r"^(?:\.PHONY:|ON_REQUEST [:+]=) (.*)", makefile, re.MULTILINE)
    targets = set(" ".join(lists).split()) - {"$(ON_REQUEST)", "help", "torch"}
    named = set(re.findall(r"make ([\w-]+)", (ROOT / "workflow/help.txt").read_text()))
    assert named == targets | {"figure-4", "table-2"}
