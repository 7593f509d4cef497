"""Other people's methods and data, working and failing."""

import numpy as np
import pandas as pd
import psutil
import pytest
from checkout import Checkout

from losam.evaluation.datasets.benchmark import own_sample

pytestmark = pytest.mark.xdist_group("own")

FAULTY = """
import os, time

def faulty(X, seed):
    if seed == 0:
        raise ZeroDivisionError("seed zero")
    if seed == 1:
        time.sleep(600)
    if seed == 2:
        os._exit(7)
    return [0, 0, 1] if seed == 3 else [2, 1, 0]

def threads(X, seed):
    import numba, threadpoolctl
    counts = {numba.get_num_threads(), *(p["num_threads"] for p in threadpoolctl.threadpool_info())}
    assert counts == {1} and os.environ["RAYON_NUM_THREADS"] == "1", counts
    return [0, 1, 2]
"""
LABEL = "<b>$x$ & _y_</b>"


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    return Checkout(tmp_path_factory.mktemp("own methods $(x)"))


@pytest.fixture(scope="module")
def failures(checkout):
    (checkout.path / "faulty.py").write_text(FAULTY)
    joins = {"experiments": ["trial"]}
    checkout.config = {
        "seeds": 5,
        "methods": {
            "faulty": {"function": "faulty.py:faulty", "time_limit": 1, "label": LABEL, **joins},
            "threads": {"function": "faulty.py:threads", **joins},
            "absent": {"command": ["no-such-program", "{data}"], **joins},
            "stuck": {"command": ["sleep", "601.5"], "time_limit": 0.3, **joins},
            "loud": {"command": ["sh", "-c", "echo step one; echo it broke >&2; exit 3"], **joins},
            "echo": {"command": ["echo", "{text}"], "params": {"text": "$(touch x) 'a"}, **joins},
        },
        "experiments": {
            "trial": {
                "data": {"d": 3, "n": 50},
                "methods": ["rand-sort"],
                "figures": {"numbers": {"kind": "table"}, "picture": {"kind": "boxes"}},
            }
        },
    }
    checkout.output = checkout.run(program=["workflow/scripts/run.py"])
    checkout.config = {}
    return checkout.scores().set_index(["method", "seed"])


def test_each_way_of_failing_is_a_row_and_later_seeds_go_on(failures):
    runs = failures.loc["faulty"]
    assert list(runs["status"]) == ["failed", "timeout", "failed", "failed", "ok"]
    reasons = ["ZeroDivisionError: seed zero", "limit of 1 s", "exit code 7", "repeats 0 and lacks"]
    assert all(part in reason for part, reason in zip(reasons, runs["reason"][:4], strict=True))
    assert list(runs["a_top"].isna()) == [True] * 4 + [False]


def test_the_make_targets_are_brief_and_count_the_failures(checkout, failures):
    assert len(checkout.output.splitlines()) <= 40
    assert "35 runs, of which 24 failed" in checkout.output
    assert "faulty: 4, the first with ZeroDivisionError" in checkout.output
    assert "steps (100%) done" in (checkout.path / "results/snakemake.log").read_text()


def test_a_failing_commands_output_is_kept(checkout, failures):
    assert "step one" in failures.loc[("loud", 0), "reason"]
    (log,) = checkout.result("logs/order").glob("*/loud/*.log")
    assert {"step one", "it broke"} <= set(log.read_text().splitlines())


def test_jobs_use_the_one_thread_that_they_declare(failures):
    assert set(failures.loc["threads", "status"]) == {"ok"}


def test_commands_get_no_shell_and_do_not_outlive_their_limit(checkout, failures):
    assert "no-such-program" in failures.loc[("absent", 0), "reason"]
    assert "permutation" in failures.loc[("echo", 0), "reason"]
    assert not (checkout.path / "x").exists()
    assert set(failures.loc["stuck", "status"]) == {"timeout"}
    assert ["sleep", "601.5"] not in [p.info["cmdline"] for p in psutil.process_iter(["cmdline"])]


def test_figures_and_tables_count_the_missing_runs(checkout, failures):
    page = checkout.result("figures/numbers.html").read_text()
    assert "&lt;b&gt;$x$ &amp; _y_&lt;/b&gt; [4 of 5 missing]" in page
    numbers = pd.read_csv(checkout.result("figures/picture.csv")).groupby("method")["missing"].max()
    assert numbers[["faulty", "absent", "rand-sort"]].tolist() == [4, 5, 0]


@pytest.mark.slow
def test_the_example_methods_run_and_rerun_when_their_source_changes(checkout):
    config = ["--configfile", "docs/examples/own-methods.yaml"]
    checkout.run(*config)
    assert set(checkout.scores("own-methods")["status"]) == {"ok"}
    drawn = pd.read_csv(checkout.result("figures/trial-curves.csv", "own-methods"))
    assert set(drawn["method"]) == {"kurtosis", "peak", "links", "losam"}
    runs = checkout.scores("own-methods").set_index("method")
    assert set(runs.loc["links", "edge_rule"]) == {"own"}
    assert set(runs["steepness"]) == {0.5, 2}
    for file, rerun in [
        ("my_command.py", {"peak"}),
        ("my_method.py", {"kurtosis", "links", "peak"}),
        ("my_simulator.py", {"kurtosis", "links", "peak", "losam"}),
    ]:
        with (checkout.path / "docs/examples" / file).open("a") as source:
            source.write("EDITED = True\n")
        orders = [path for path in checkout.planned(*config) if path.startswith("order/")]
        assert {path.split("/")[2] for path in orders} == rerun


def test_the_example_data_set_runs(checkout):
    checkout.run("--configfile", "docs/examples/own-data.yaml")
    runs = checkout.scores("own-data")
    assert set(zip(runs["n"], runs["true_edges"], runs["status"], strict=True)) == {(250, 8, "ok")}
    assert runs.groupby("method")["a_top"].mean()["losam-refined"] > 0.7


def test_an_unknown_column_in_the_truth_is_named(checkout, tmp_path):
    (tmp_path / "truth.csv").write_text("cause,effect\ngrowth,harvest\npest,harvest\n")
    table = str(checkout.path / "docs/examples/greenhouse.csv")
    with pytest.raises(ValueError, match="line 3: unknown column 'pest'; did you mean 'pests'"):
        own_sample(np.random.default_rng(0), table, str(tmp_path / "truth.csv"), None)
