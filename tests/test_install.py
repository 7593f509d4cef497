"""The library installs outside the checkout, runs without the extras, and caches its code."""

import os
import shutil
import subprocess
import sys

import pytest
from samples import ROOT

# Installing the dependencies again would take minutes, so those of the extras are hidden instead.
SCRIPT = """
import sys
extras = "CausalDisco causallearn dagma gadjid jsonschema lingam npeet_plus"
extras += " psutil seaborn snakemake yaml"
sys.modules.update(dict.fromkeys(extras.split()))
import losam.cli
assert "site" in losam.__file__.split("/")
sys.exit(losam.cli.main(sys.argv[1:]))
"""
TABLE = str(ROOT / "docs/examples/greenhouse.csv")
PIP = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def installed(site, *arguments, **variables):
    environment = (
        os.environ | {"PYTHONPATH": str(site), "NUMBA_OPT": "0"} | variables
    )  # compiles sooner
    return run(sys.executable, "-c", SCRIPT, *arguments, cwd=site.parent, env=environment)


@pytest.mark.slow
def test_a_wheel_runs_from_a_read_only_place_and_compiles_once(tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    run(*PIP, "--no-compile", "--target", site := tmp_path / "site", *tmp_path.glob("*.whl"))
    for package in site.rglob("__init__.py"):  # unlike permissions, this stops root too
        package.with_name("__pycache__").touch()
    cache = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "HOME": str(tmp_path)}

    edges = installed(site, "discover", TABLE, "--output", "out", **cache)
    assert "sunlight,temperature" in edges
    assert (tmp_path / "out/report.html").exists()
    again = installed(site, "discover", TABLE, NUMBA_DEBUG_CACHE="1", **cache)
    assert "data loaded" in again
    assert "data saved" not in again


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_git_url_runs_with_nowhere_to_cache(tmp_path):
    shutil.copytree(ROOT / "src", (clone := tmp_path / "clone") / "src")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, clone)
    git = ["git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "All"]):
        run(*git, *step)
    run(*PIP, "--no-compile", "--target", site := tmp_path / "site", f"git+{clone.as_uri()}")
    (site / "losam/numerics/__pycache__").touch()

    nowhere = {"XDG_CACHE_HOME": os.devnull, "HOME": os.devnull}
    assert "cause,effect" in installed(site, "discover", TABLE, "--method", "cam", **nowhere)
