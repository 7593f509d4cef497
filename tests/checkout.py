"""A private copy of the project, in which a test may edit the source and run Snakemake."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml
from samples import ROOT

from losam.evaluation.metrics.columns import SECONDS
from losam.evaluation.metrics.runs import read_runs
from losam.methods.registry import METHODS, load

PARTS = ["config", "docs/examples", "envs", "profiles", "report", "src", "workflow"]


class Checkout:
    def __init__(self, path):
        for method in METHODS:  # compiled now, so that the copy finds its kernels cached
            load(method)
        self.path = Path(path)
        for part in PARTS:
            shutil.copytree(ROOT / part, self.path / part)
        shutil.copy(ROOT / "Snakefile", self.path)
        self.config = {}

    def start(self, *arguments, cores=2, program=("-m", "snakemake"), variables=(), **options):
        command = [sys.executable, *program, *arguments, "--cores", str(cores)]
        if self.config:
            content = {"format": 1, "name": "test", **self.config}
            (self.path / "test.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
            command += ["--configfile", "test.yaml"]
        return subprocess.Popen(
            command,
            cwd=self.path,
            env=os.environ | {"PYTHONPATH": str(self.path / "src")} | dict(variables),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def run(self, *arguments, succeeds=True, **options):
        process = self.start(*arguments, **options)
        output = process.communicate(timeout=900)[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def make(self, *arguments, succeeds=True):
        """Run a target of the real Makefile, on the tests' own environment."""
        if not (self.path / "Makefile").exists():
            shutil.copy(ROOT / "Makefile", self.path)
            (self.path / "results").mkdir(exist_ok=True)
            (self.path / "results/published").symlink_to(ROOT / "results/published")
        done = subprocess.run(
            ["make", f"BIN={Path(sys.executable).parent}", "VENV=", "CORES=2", *arguments],
            cwd=self.path,
            env=os.environ | {"PYTHONPATH": str(self.path / "src"), "MAKEFLAGS": ""},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode == 0) == succeeds, done.stdout
        return done.stdout

    def planned(self, *arguments):
        """The first output of each job that a dry run plans, relative to the results folder."""
        output = self.run(*arguments, "--dry-run")
        return set(re.findall(r"^\s+output: results/[\w-]+/([^,\s]+)", output, re.MULTILINE))

    def result(self, path, name="test"):
        return self.path / "results" / name / path

    def scores(self, name="test"):
        return read_runs(self.result("runs.csv", name)).drop(columns=SECONDS)
