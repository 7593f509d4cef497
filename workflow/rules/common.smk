import re
import sys
from importlib.util import find_spec

if absent := [name for name in ("losam", "seaborn", "gadjid") if not find_spec(name)]:
    sys.exit(
        f"This snakemake's environment lacks {absent[0]}. In losam's checkout, run `make install`"
        " and `source .venv/bin/activate`, and then this command again."
    )

from losam.evaluation.plan import downloads, jobs
from losam.evaluation.plan import resources
from losam.evaluation.runner import session
from losam.evaluation.runner.snakemake_internals import config_files
from losam.evaluation.plan.config import ConfigError, load_config, paper_config
from losam.evaluation.plan.experiments import PLOTS, TABLES, Plan

ROOT = session.checkout(workflow)
try:
    config.update(load_config(config, ROOT, config_files(workflow)))
    plan = Plan(config)
except ConfigError as error:
    sys.exit(str(error))

OUT = plan.folder
PAPER = paper_config(ROOT)
ENVIRONMENT = str(ROOT / "envs/losam.yaml")
session.begin(workflow, ROOT, OUT)


wildcard_constraints:
    batch=r"\d+-\d+",
    dataset=r"[\w.+-]+",
    experiment=r"[\w-]+",
    method=r"[\w.+-]+",


def run_stage(module):
    """The command that calls this module's `run(inputs, outputs, **spec)`."""
    arguments = "{params.job:q} {input:q} -- {output:q} >{log:q} 2>&1"
    return f'python "$LOSAM_JOB" {module} {arguments}'


def memory(stage):
    return lambda wildcards, attempt: resources.mem_mb(plan, stage, wildcards, attempt)


def minutes(stage):
    return lambda wildcards, attempt: resources.runtime(plan, stage, wildcards, attempt)


def job(describe, *arguments):
    return lambda wildcards: describe(plan, *arguments, wildcards)


def in_report(path):
    """File a figure under its experiment. The numbers keep the config's order."""

    def category(wildcards):
        name = plan.figures[wildcards.figure]["experiment"]
        return f"{list(plan.experiments).index(name) + 1:02} {plan.experiments[name].title}"

    def labels(wildcards):
        spec = plan.figures[wildcards.figure]
        return {"Shows": spec["caption"].split(". ")[0], "In the paper": spec.get("paper", "")}

    return report(path, "../../report/figure.rst", category=category, labels=labels)


def caption(wildcards):
    """Escaped, so that reStructuredText shows it as it was written."""
    return re.sub(
        r"[^\w ]|_", r"\\\g<0>", " ".join(plan.figures[wildcards.figure]["caption"].split())
    )


def submission(wildcards):
    return resources.group(plan, wildcards)
