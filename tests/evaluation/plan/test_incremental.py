"""What Snakemake plans after each kind of change, and that no way of running changes the scores."""

import copy
import os
import signal
import time

import pandas as pd
import pytest
from checkout import Checkout

pytestmark = pytest.mark.xdist_group("incremental")

DATA = "scripts-d4-n100-k1-p0.5-uniform"
CONFIG = {
    "seeds": 4,
    "experiments": {
        "first": {
            "data": {"d": 4, "n": 100},
            "methods": ["losam", "cam"],
            "figures": {"picture": {"kind": "boxes"}, "numbers": {"kind": "table"}},
        },
        "second": {"data": {"d": 4, "n": 100}, "methods": ["losam"]},
    },
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("incremental"))
    checkout.config = CONFIG
    checkout.output = checkout.run()
    return checkout


@pytest.fixture
def checkout(finished):
    """The finished run. Edits to its config and source are undone afterwards."""
    finished.config, originals = copy.deepcopy(CONFIG), {}

    def append(module, text):
        path = finished.path / "src/losam" / module
        originals.setdefault(path, path.read_text())
        path.write_text(path.read_text() + text)

    finished.append = append
    yield finished
    for path, text in originals.items():
        path.write_text(text)


def fits(planned):
    return {path for path in planned if path.startswith(("data/", "order/", "graph/"))}


def jobs(stages, methods, batch="0-3"):
    return {f"{stage}/{DATA}/{method}/{batch}.json" for stage in stages for method in methods}


def test_a_run_logs_each_job_shares_settings_and_lists_its_results(checkout):
    assert len(checkout.scores()) == 8
    assert len(list(checkout.result("order").rglob("*.json"))) == 2
    assert "seed 3: ok" in checkout.result(f"logs/order/{DATA}/cam/0-3.log").read_text()
    assert "results/test/report.html" in checkout.output
    assert "8 runs, of which 0 failed" in checkout.output
    assert "steps (100%) done" in checkout.output


def test_a_second_run_does_nothing(checkout):
    assert checkout.planned() == set()


def test_a_new_method_runs_alone(checkout):
    checkout.config["experiments"]["first"]["methods"].append("score")
    assert fits(checkout.planned()) == jobs(["order", "graph"], ["score"])


def test_more_seeds_run_alone_whatever_the_batch_size(checkout):
    checkout.config.update(seeds=6, batch=3)
    expected = jobs(["order", "graph"], ["losam", "cam"], "4-5") | {f"data/{DATA}/4-5.npz"}
    assert fits(checkout.planned()) == expected


def test_a_new_cutoff_refits_no_order(checkout):
    checkout.config["cutoff"] = 0.001
    assert fits(checkout.planned()) == jobs(["graph"], ["losam", "cam"])


def test_other_edges_for_an_order_refit_no_order(checkout):
    entry = {"order": "cam", "edges": "likelihood", "experiments": ["first"]}
    checkout.config["methods"] = {"paired": entry}
    assert fits(checkout.planned()) == jobs(["graph"], ["paired"])


@pytest.mark.parametrize(
    ("module", "method"), [("methods/baselines/cam.py", "cam"), ("numerics/mi.py", "losam")]
)
def test_an_edit_to_a_method_reruns_it_alone(checkout, module, method):
    checkout.append(module, "\nEDITED = True\n")
    assert fits(checkout.planned()) == jobs(["order", "graph"], [method])


def test_an_edit_to_a_methods_entry_reruns_it_unless_it_only_describes(checkout):
    change = "\nimport dataclasses\nMETHODS['cam'] = dataclasses.replace(METHODS['cam'], {})\n"
    checkout.append("methods/registry.py", change.format("seconds=9.0, label='Other'"))
    assert fits(checkout.planned()) == set()
    checkout.append("methods/registry.py", change.format("takes_any_table=True"))
    assert fits(checkout.planned()) == jobs(["order", "graph"], ["cam"])


def test_an_edit_to_a_plot_redraws_it_alone(checkout):
    checkout.append("evaluation/figures/boxes.py", "\nEDITED = True\n")
    checkout.append("methods/baselines/cam.py", "\n# A comment is no edit.\n")
    assert checkout.planned() == {"figures/picture.png", "report.html"}


def test_experiments_and_figures_are_targets(checkout):
    checkout.config["name"] = "fresh"
    assert {p for p in checkout.planned("numbers") if "figures" in p} == {"figures/numbers.html"}
    assert not any("cam" in path for path in checkout.planned("second"))


def test_a_dry_run_says_what_a_cluster_will_be_asked_for(checkout):
    checkout.config["name"] = "fresh"
    said = checkout.run("--profile", "profiles/slurm", "--dry-run")
    assert "makes 2 submissions" in said and "at most 2 cores" in said


@pytest.mark.slow
def test_after_a_kill_it_carries_on_to_the_scores_of_other_batches_and_cores(checkout):
    checkout.config.update(name="killed", batch=1)
    orders = checkout.result("order", "killed")
    process = checkout.start("runs", cores=1, start_new_session=True)
    while len(list(orders.rglob("*.json"))) < 3:
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    oldest = min(orders.rglob("*.json"), key=lambda path: path.stat().st_mtime)
    written = oldest.stat().st_mtime
    assert not checkout.result("runs.csv", "killed").exists()

    checkout.run("--unlock")
    checkout.run("runs")
    assert oldest.stat().st_mtime == written
    pd.testing.assert_frame_equal(checkout.scores("killed"), checkout.scores())


def test_the_report_opens_on_the_verdicts_and_holds_the_figures(checkout, browser_page):
    browser_page.goto(checkout.result("report.html").as_uri())
    assert browser_page.locator("#claims .verdict").all_inner_texts() == ["not tested"] * 10
    assert "small trial" in browser_page.inner_text("p") and browser_page.locator("nav a").count()
    assert "A_top is the share of true edges" in browser_page.inner_text("body")
    assert browser_page.locator("figure#picture img").bounding_box()["height"] > 50
    browser_page.set_viewport_size({"width": 390, "height": 800})
    assert browser_page.evaluate("document.documentElement.scrollWidth") <= 390
    browser_page.set_viewport_size({"width": 1280, "height": 800})
    checkout.run("--report", "report.html")
    browser_page.goto((checkout.path / "report.html").as_uri())
    assert browser_page.locator("#verdicts tr").count() == 11
    browser_page.get_by_text("01 first").click()
    browser_page.get_by_text("first", exact=True).first.wait_for()
    assert not browser_page.problems
