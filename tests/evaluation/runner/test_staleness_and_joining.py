"""No stale kernel or digest, use as a module or elsewhere, and runs beside published ones."""

import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
import yaml
from checkout import Checkout
from samples import ROOT

from losam.evaluation.metrics.runs import read_runs
from losam.evaluation.plan import digest
from losam.evaluation.runner import session

pytestmark = pytest.mark.xdist_group("trust")

TINY = {"seeds": 2, "experiments": {"e": {"data": {"d": 3, "n": 50}, "methods": ["r2-sort"]}}}
KERNEL = """
from losam.numerics.compiled import kernel
from losam.numerics.inner import answer

@kernel("i8()")
def ask():
    return answer()
"""


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    return Checkout(tmp_path_factory.mktemp("trust"))


def python(checkout, *arguments, **options):
    environment = os.environ | {"PYTHONPATH": str(checkout.path / "src")}
    options = {"env": environment, "cwd": checkout.path, "text": True} | options
    return subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options
    )


def test_a_kernel_is_compiled_again_when_what_it_calls_changes(checkout):
    numerics = checkout.path / "src/losam/numerics"
    (numerics / "outer.py").write_text(KERNEL)
    for answer in (1, 22):
        helper = f"from losam.numerics.compiled import helper\nanswer = helper(lambda: {answer})\n"
        (numerics / "inner.py").write_text(helper)
        asked = python(checkout, "-c", "from losam.numerics.outer import ask; print(ask())")
        assert asked.communicate()[0] == f"{answer}\n"


def test_two_kinds_of_processor_share_no_index_of_kernels(checkout):
    numerics = checkout.path / "src/losam/numerics"
    (numerics / "lone.py").write_text(
        "from losam.numerics.compiled import kernel\n@kernel('i8()')\ndef one():\n    return 1\n"
    )
    for choice in ("update(NUMBA_CPU_NAME='generic')", "pop('NUMBA_CPU_NAME', None)"):
        code = f"import os; os.environ.{choice}; import losam.numerics.lone"
        assert python(checkout, "-c", code).communicate()[0] == ""
    assert len(list(numerics.glob("__pycache__/lone.*.nbi"))) == 2


def test_jobs_that_start_together_compile_once(checkout):
    jobs = [python(checkout, "-m", "losam.evaluation.runner.compiling") for _ in range(3)]
    assert sorted(job.communicate()[0] for job in jobs) == ["", "", "compiling the kernels\n"]


@pytest.mark.parametrize(
    ("package", "distribution"),
    [("dateutil", "python-dateutil"), ("PIL", "pillow"), ("sklearn", "scikit-learn")],
)
def test_a_package_is_found_under_its_import_name(package, distribution):
    assert digest.package_version(package) == version(distribution)


def test_the_conda_environment_changes_with_the_lock_file():
    assert session.conda_follows_lock(ROOT), "run `make stamp`"


def test_another_environments_snakemake_is_told_what_to_do(checkout):
    hidden = "import sys; sys.modules['losam'] = None; from snakemake.cli import main; main()"
    output = python(checkout, "-c", hidden, "--dry-run").communicate()[0]
    assert "lacks losam" in output and "source .venv/bin/activate" in output
    assert "Traceback" not in output


@pytest.mark.slow
def test_as_a_module_elsewhere_without_forking_and_under_another_directory(checkout, tmp_path):
    (tmp_path / "outer").mkdir()
    (tmp_path / "outer/Snakefile").write_text(
        f"module losam:\n    snakefile: {str(checkout.path / 'workflow/Snakefile')!r}\n"
        f"    config: { {'format': 1, 'name': 'test'} | TINY }\n    prefix: 'inner'\n"
        "use rule * from losam as losam_*\n"
    )
    outer = python(
        checkout, "-m", "snakemake", "losam_runs", "--cores", "1", cwd=tmp_path / "outer"
    )
    checkout.config = TINY
    checkout.run("runs", "--directory", str(tmp_path / "away"), variables={"LOSAM_NO_FORK": "1"})
    output = outer.communicate()[0]
    assert outer.returncode == 0, output
    paths = tmp_path / "outer/inner/results/test/runs.csv", tmp_path / "away/results/test/runs.csv"
    inner, away = (read_runs(path)[["status", "order", "f1"]] for path in paths)
    pd.testing.assert_frame_equal(inner, away)
    assert list(away["status"]) == ["ok", "ok"]
    assert not (checkout.path / "results").exists()


def test_as_snakedeploy_deploys_it_the_default_target_is_the_report(checkout, tmp_path):
    shutil.copytree(checkout.path / "config", tmp_path / "config")
    (tmp_path / "workflow").mkdir()
    (tmp_path / "workflow/Snakefile").write_text(
        'configfile: "config/config.yaml"\n'
        f"module losam:\n    snakefile: {str(checkout.path / 'workflow/Snakefile')!r}\n"
        "    config: config\nuse rule * from losam\n"
    )
    arguments = ["-m", "snakemake", "-n", "--configfile", "config/quick.yaml"]
    assert (
        "results/quick/report.html" in python(checkout, *arguments, cwd=tmp_path).communicate()[0]
    )


def test_groups_are_in_the_rules_and_not_in_the_profile():
    assert "groups" not in yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())
    for name in ("data", "order", "graph", "scores", "figures"):
        assert "    group:" in (ROOT / f"workflow/rules/{name}.smk").read_text()


def test_a_method_joins_the_published_scores_alone(tmp_path):
    checkout = Checkout(tmp_path)
    entry = {"function": "docs/examples/my_method.py:by_kurtosis", "experiments": ["gaussian"]}
    checkout.config = {
        "seeds": 2,
        "methods": {"mine": entry},
        "join": str(ROOT / "results/published/runs.csv"),
    }
    checkout.run("gaussian-runtime", "record")
    assert {path.parent.name for path in checkout.result("order").rglob("*.json")} == {"mine"}
    runs = read_runs(checkout.result("scores/gaussian.csv"))
    assert runs.groupby("machine")["method"].nunique().to_dict() == {"here": 1, "published": 10}
    table = checkout.result("figures/gaussian-runtime.md").read_text()
    assert "| LoSAM | published |" in table and "| mine | here |" in table


def test_an_update_fits_what_is_new_or_has_no_digest_and_keeps_what_is_vouched_for(tmp_path):
    checkout = Checkout(tmp_path)  # its own, so that every fit in it is this test's
    published = ROOT / "results/published/runs.csv"
    experiment = {"data": {"n": [300, 301]}, "methods": ["rand-sort", "direct-lingam"]}
    checkout.config = {"seeds": 2, "experiments": {"e": experiment}}
    record = json.loads(published.with_name("record.json").read_text())
    record.pop("digests", None)
    (tmp_path / "stored").mkdir()
    (tmp_path / "stored/record.json").write_text(json.dumps(record))
    published = Path(shutil.copy(published, tmp_path / "stored"))
    checkout.config |= {"update": str(published), "keep_anyway": ["direct-lingam"]}
    checkout.run("record")
    runs = read_runs(checkout.result("runs.csv"))
    kept = runs[runs["machine"] == "earlier"]
    assert len(runs) == 8 and kept[["n", "method"]].values.tolist() == [[300, "direct-lingam"]] * 2
    fitted = {path.parts[-3:-1] for path in checkout.result("order").rglob("*.json")}
    kept_size, new_size = (f"scripts-d10-n{n}-k1-p0.5-uniform" for n in (300, 301))
    assert fitted == {
        (kept_size, "rand-sort"),
        (new_size, "rand-sort"),
        (new_size, "direct-lingam"),
    }
    ours = json.loads(checkout.result("record.json").read_text())
    assert ours["earlier"][0]["commit"] == record["commit"]
    assert {tuple(one["methods"]) for one in ours["earlier"]} == {("direct-lingam",)}
    assert list(ours["digests"]["methods"]) == ["rand-sort"]

    def refitted(**more):
        checkout.config = {"name": "next", "seeds": 2, "experiments": {"e": experiment}, **more}
        checkout.config["update"] = str(checkout.result("runs.csv"))
        return {path.split("/")[2] for path in checkout.planned("runs") if path[:6] == "order/"}

    assert refitted() == {"direct-lingam"}
    assert refitted(refit=["rand-sort"], keep_anyway=["direct-lingam"]) == {"rand-sort"}
    with (checkout.path / "src/losam/methods/baselines/rand_sort.py").open("a") as source:
        source.write("CHANGED = True\n")
    assert refitted() == {"direct-lingam", "rand-sort"}
