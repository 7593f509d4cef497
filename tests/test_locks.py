"""The lock files suit each Python that the project claims, and the version is one throughout."""

import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from samples import ROOT

import losam

PYTHONS = re.search(r"PYTHONS := (.*)", (ROOT / "Makefile").read_text())[1].split()


def pins(file, python):
    lines = (ROOT / "envs" / file).read_text().splitlines()
    environment = {"python_version": python, "python_full_version": f"{python}.0"}
    requirements = [Requirement(line) for line in lines if not line.startswith("#")]
    return [
        (pin.name, str(pin.specifier))
        for pin in requirements
        if not pin.marker or pin.marker.evaluate(environment)
    ]


def test_make_and_pip_accept_the_same_pythons():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    accepted = SpecifierSet(project["requires-python"]).filter(f"3.{k}" for k in range(30))
    assert list(accepted) == PYTHONS


@pytest.mark.parametrize("python", PYTHONS)
def test_jobs_get_the_same_versions_and_no_tool(python):
    whole, for_jobs = pins("requirements.lock", python), pins("jobs.lock", python)
    assert len(dict(whole)) == len(whole) and set(for_jobs) < set(whole)
    assert dict(for_jobs).keys().isdisjoint({"playwright", "mypy", "mkdocs", "pytest", "snakemake"})
    assert dict(whole)["pygam"] == dict(pins("requirements.lock", PYTHONS[0]))["pygam"]


def test_another_python_is_refused_before_anything_is_installed(tmp_path):
    for name in ("Makefile", "envs"):
        (tmp_path / name).symlink_to(ROOT / name)
    command = ["make", "install", f"PYTHON={sys.executable}", "PYTHONS=3.98 3.99"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode and "3.98 3.99" in done.stderr and not (tmp_path / ".venv").exists()


def test_the_citation_and_the_changelog_name_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == losam.__version__
    assert (
        re.search(r"\n## (.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"))[1] == losam.__version__
    )
