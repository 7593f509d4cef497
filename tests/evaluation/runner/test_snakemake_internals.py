"""What we use of Snakemake's internals works with the real one, and a run survives without it."""

import json
import re
import subprocess
import sys

import pytest
import yaml
from samples import ROOT

from losam.evaluation.runner import session, snakemake_internals

SNAKEFILE = """
import json
from losam.evaluation.runner import snakemake_internals as internals

folder = internals.rules_folder(workflow)

rule only:
    output: touch("done")
    group: "all"
    resources: mem_mb=1024, runtime=5

onstart:
    json.dump(
        [
            folder.name,
            [path.name for path in internals.config_files(workflow)],
            internals.deploys_software(workflow),
            internals.runs_locally(workflow),
            internals.planned_a_dry_run(workflow),
            internals.submissions(workflow),
            internals.lift_default_rate_limit(workflow),
        ],
        open("found.json", "w"),
    )
"""


@pytest.mark.parametrize(
    ("limit", "lifted"), [([], True), (["--max-jobs-per-timespan=5/1s"], False)]
)
def test_with_the_real_snakemake(tmp_path, limit, lifted):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    (tmp_path / "c.yaml").write_text("a: 1")
    command = [sys.executable, "-m", "snakemake", "-c1", *limit, "--configfile", "c.yaml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "With this Snakemake" not in done.stderr, done.stderr
    found = json.loads((tmp_path / "found.json").read_text())
    assert found == [tmp_path.name, ["c.yaml"], False, True, False, [], lifted]


def test_the_default_profile_sets_no_limit_that_would_hide_a_sites():
    profile = yaml.safe_load((ROOT / "profiles/default/config.yaml").read_text())
    assert not [key for key in profile if key.startswith("max-")]


def test_a_run_starts_with_a_snakemake_that_has_none_of_them(capsys):
    workflow = object()
    assert session.checkout(workflow) == ROOT
    assert snakemake_internals.config_files(workflow) == []
    session.start(workflow)
    assert "With this Snakemake" in capsys.readouterr().err


def test_the_manuals_slurm_command_keeps_a_sites_limits(tmp_path, monkeypatch):
    from snakemake.cli import parse_args

    (tmp_path / "config.yaml").write_text("max-jobs-per-timespan: 1/5s\njobs: 50\n")
    (command,) = re.findall(
        r"```sh\n(snakemake --profile .*?)\n```",
        (ROOT / "docs/workflow.md").read_text("utf-8"),
        re.S,
    )
    monkeypatch.chdir(ROOT)

    def settings():
        words = subprocess.check_output(["sh", "-c", f"printf '%s\\n' {command}"], text=True)
        args = parse_args(words.splitlines()[1:])[1]
        limit = args.max_jobs_per_timespan
        return args.executor, args.jobs, limit.max_jobs / limit.timespan

    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    assert settings() == ("slurm", 200, 1)
    monkeypatch.setenv("SNAKEMAKE_PROFILE", str(tmp_path))
    assert settings() == ("slurm", 50, 0.2)
