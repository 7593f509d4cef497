"""The make targets keep their user's arguments, and their folders hold one config's results."""

import os
import re
import shutil
from pathlib import Path

import pytest
from checkout import Checkout

from losam.evaluation.runner import launch
from losam.evaluation.runner.arguments import merged

pytestmark = pytest.mark.xdist_group("make")

CONFIG = """
format: 1
name: trial
seeds: 6
experiments:
  e:
    title: Größe
    data: {d: 3, n: 40}
    methods: [rand-sort, r2-sort]
    figures: {FIGURE: {kind: table}}
"""
DATA = "scripts-d3-n40-k1-p0.5-uniform"


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    return Checkout(tmp_path_factory.mktemp("make"))


def join(checkout, figure="numbers", encoding="utf-8", arguments="", **options):
    (checkout.path / "mine.yaml").write_text(CONFIG.replace("FIGURE", figure), encoding)
    return checkout.make("join", "CONFIG=mine.yaml", f"ARGS={arguments}", **options)


@pytest.fixture(scope="module")
def joined(checkout):
    return join(checkout, encoding="utf-16")


def test_lists_are_merged_and_later_values_come_last():
    words = ["--config", "a=1", "target", "-n", "-C", "a=2", "b=3", "--cores", "1", "--config=c=4"]
    assert merged(words, Path()) == [
        "target",
        "-n",
        "--cores",
        "1",
        "--config",
        "a=1",
        "a=2",
        "b=3",
        "c=4",
    ]


@pytest.mark.parametrize("target", ["quick", "redraw"])
def test_each_target_keeps_the_users_config(checkout, target):
    output = checkout.make(target, "ARGS=sachs-table -n --config name=other seeds=1")
    assert set(re.findall(r"output: results/([\w-]+)/", output)) == {"other"}
    assert ("rule order:" in output) == (target != "redraw")


def test_a_config_in_utf_16_keeps_its_name_and_its_text(checkout, joined):
    assert "12 runs, of which 0 failed" in joined and "jobs" in joined
    assert "Größe" in checkout.result("report.html", "trial").read_text("utf-8")
    assert not checkout.result("", "joined").exists()


def test_a_yaml_error_is_named_by_its_line(checkout):
    output = join(checkout, figure="a: b: [", succeeds=False)
    assert re.search(r"mine.yaml, line \d+", output) and "Traceback" not in output


@pytest.mark.parametrize("damaged", [0, 1])
def test_a_damaged_file_of_data_or_orders_fails_its_job_by_name(
    checkout, joined, tmp_path, damaged
):
    names = f"data/{DATA}/0-5.npz", f"order/{DATA}/r2-sort/0-5.json"
    inputs = [shutil.copy(checkout.result(name, "trial"), tmp_path) for name in names]
    os.truncate(inputs[damaged], 99)
    spec = {"method": "m", "edges": "cam", "time_limit": 9, "keep_own": False}
    job = {"modules": ["losam.evaluation.stages.graph"], "spec": spec, "inputs": inputs}
    with pytest.raises(SystemExit, match=f"{re.escape(inputs[damaged])} is damaged"):
        launch.run(job | {"outputs": [tmp_path / "graph.json"]})


@pytest.mark.slow
def test_scores_that_were_cut_at_a_line_are_named_and_deleting_them_mends_it(checkout, joined):
    path = checkout.result("scores/e.csv", "trial")
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:7]))
    (checkout.path / "plain.yaml").write_text(CONFIG.replace("FIGURE", "numbers"), "utf-8")
    plain = ["runs", "--configfile", "config/join.yaml", "plain.yaml"]
    assert "results/trial/scores/e.csv is damaged" in checkout.run(*plain, succeeds=False)
    path.unlink()
    assert "12 runs, of which 0 failed" in join(checkout, arguments="runs")


@pytest.mark.slow
def test_more_seeds_refit_none_and_an_earlier_configs_figures_are_set_aside(checkout, joined):
    first = checkout.result(f"order/{DATA}/r2-sort/0-5.json", "trial")
    written = first.stat().st_mtime
    (mine := checkout.result("figures/notes.md", "trial")).write_text("mine")
    output = join(checkout, figure="renamed", arguments="renamed --config seeds=7")
    assert "14 runs" in output and first.stat().st_mtime == written
    assert {path.stem for path in mine.parent.glob("[!.]*")} == {"renamed", "notes"}
    assert not checkout.result("report.html", "trial").exists()
    assert checkout.result("earlier/figures/numbers.md", "trial").exists()


def test_snakemakes_own_flags_list_jobs_reasons_and_commands(checkout):
    output = checkout.run("table-2", "-n", "-p")
    assert all(words in output for words in ("rule order:", "reason:", "LOSAM_JOB"))
