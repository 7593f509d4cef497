"""The report: a joined method's rank, the explanations of failed claims, and small screens."""

import numpy as np
import pandas as pd
import pytest
from made_up import made_up_runs
from samples import ROOT

from losam.evaluation.figures import printed
from losam.evaluation.figures.agreement import agreement
from losam.evaluation.figures.explanations import EXPLAINS, NOT_RULED_OUT, RULED_OUT, explanation
from losam.evaluation.figures.labelling import labelled
from losam.evaluation.figures.phrases import with_interval
from losam.evaluation.figures.report import report_page
from losam.evaluation.figures.standing import rank, standing
from losam.evaluation.metrics.claims import against, judge_claims
from losam.evaluation.metrics.runs import read_runs
from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.stages import figure, verdicts

PUBLISHED = ROOT / "results/published/runs.csv"
RECORD = {"cores": 2, "processor": "any", "system": "Linux", "commit": None}


@pytest.fixture(scope="module")
def published():
    return read_runs(PUBLISHED)


def joined(runs, leaks_order=False):
    fitted = {name: ["losam", "mine", "cam"] for name in runs["dataset"]}
    experiment = {"title": "Sparse", "runs": fitted, "seeds": [0, 30], "leaks_order": leaks_order}
    return {"method": "mine", "label": "<Mine>", "experiments": [experiment]}


def test_a_joined_method_opens_the_report_with_its_rank(tmp_path):
    runs = made_up_runs(tmp_path / "runs.csv", {"losam": 0.8, "mine": 0.7, "cam": 0.6})
    page = report_page(judge_claims(runs), runs, RECORD, {}, tmp_path, [joined(runs)])
    top = page[: page.index("An independent rerun")]
    assert "Your method: &lt;Mine&gt;" in top and top.count("2 of 3 (95% CI 2 to 2)") == 2
    assert 'class="leak"' not in page and 'class="leak"' in standing(runs, **joined(runs, True))


def test_a_near_tie_has_an_uncertain_rank_and_a_failure_none(tmp_path):
    means = {"losam": 0.7, "mine": 0.7001, "cam": 0.6}
    runs = made_up_runs(tmp_path / "runs.csv", means)
    assert rank(runs.pivot(index=["dataset", "seed"], columns="method")["f1"], "mine") == (1, 1, 2)
    runs = made_up_runs(tmp_path / "runs.csv", means, failed=[("mine", 0)])
    assert standing(runs, **joined(runs)).count("no rank") == 2


def test_only_sachs_leaks_its_order_and_real_data_are_not_counted_in_seeds():
    plan = Plan(load_config({}, ROOT))
    assert plan.leaks_order("sachs-raw") and plan.leaks_order("sachs")
    assert not plan.leaks_order("sparse") and not plan.leaks_order("pairs")
    assert labelled(plan, "trials-table")["caption"].endswith(" 33 trials.")
    assert "30 subsamples" in labelled(plan, "sachs-table")["caption"]


def test_fewer_errors_are_a_negative_difference_in_shd(tmp_path):
    runs = made_up_runs(tmp_path / "runs.csv", {"losam": 0.8, "cam": 0.6})
    (c,) = against(runs, ["cam"], "shd", n=300)
    assert with_interval(c.difference, "shd").startswith("−4.0")


@pytest.mark.parametrize(("errors", "agrees"), [(1.9, True), (-1.9, True), (2.1, False)])
def test_a_cell_agrees_within_two_standard_errors_of_the_difference(errors, agrees):
    mean, sd = printed.SACHS["cam"][0]
    noise = np.random.default_rng(0).normal(size=30)
    scores = mean + errors * sd * np.sqrt(2 / 30) + sd * (noise - noise.mean()) / noise.std(ddof=1)
    runs = pd.DataFrame({"a_top": scores, "f1": 0.0, "shd": 0.0})
    runs = runs.assign(dataset="sachs-raw", method="cam", status="ok")
    assert list(agreement(runs, "sachs-raw")["agrees"]) == [agrees, False, False]


def with_variants(published, **leads):
    """The published runs, and variants of LoSAM that lead CAM by so much on claim 6's data."""
    cam = published.query("dataset == 'scripts-d10-n1000-k1-p0-gaussian' and method == 'cam'")
    noise = np.random.default_rng(0).normal(0, 0.1, len(cam))
    variants = [
        cam.assign(method=f"losam-{name.replace('_', '-')}", a_top=cam["a_top"] + lead + noise)
        for name, lead in leads.items()
    ]
    runs = pd.concat([published, *variants])
    return explanation(judge_claims(runs)[5], runs)


@pytest.mark.slow
def test_an_explanation_follows_the_runs(published):
    by_roots = with_variants(published, true_roots=0.05, hsic=-0.15)
    assert by_roots.keys() >= {EXPLAINS, RULED_OUT} and "HSIC" in by_roots[RULED_OUT]
    by_test = with_variants(published, true_roots=-0.2, hsic=0.05)
    assert "HSIC" in by_test[EXPLAINS] and "roots" in by_test[NOT_RULED_OUT]
    assert not with_variants(published).keys() & {EXPLAINS, RULED_OUT, NOT_RULED_OUT}


@pytest.mark.slow
def test_on_a_phone_figures_enlarge_and_tables_keep_their_row_names(
    published, tmp_path, browser_page
):
    plan = Plan(load_config({}, ROOT))
    names = ["sachs-table", "confirm-gaussian-boxes", "gaussian-boxes"]
    figures = {}
    for name in names:
        spec = labelled(plan, name)
        figure.run([PUBLISHED], [tmp_path / "figures" / f"{name}.csv"], spec)
        figures[name] = {"title": name, "paper": "", "claims": ()} | spec
    verdicts.run([PUBLISHED], [tmp_path / "verdicts.html"])
    page = report_page(judge_claims(published), published, RECORD, figures, tmp_path)
    (tmp_path / "report.html").write_text(page, "utf-8")
    browser_page.set_viewport_size({"width": 390, "height": 800})
    browser_page.goto((tmp_path / "report.html").as_uri())
    assert browser_page.evaluate("document.documentElement.scrollWidth") <= 390

    picture = browser_page.locator("#verdicts img")
    assert picture.bounding_box()["width"] < 390
    browser_page.locator("#verdicts .enlarge").click()
    assert picture.bounding_box()["width"] > 900

    box = browser_page.locator("#sachs-table .scrolls")
    assert box.evaluate("box => (box.scrollLeft = 300, box.scrollLeft)") > 100
    assert box.locator("td").first.bounding_box()["x"] >= 0
    shown = browser_page.locator("#claim-6 figure[id]").evaluate_all("all => all.map(f => f.id)")
    assert shown[0] == "confirm-gaussian-boxes"  # its seeds decided the claim
