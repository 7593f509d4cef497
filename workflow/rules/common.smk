import os
import re
import sys
from pathlib import Path

from losam.workflow import jobs, resources
from losam.workflow.config import ConfigError, load_config
from losam.workflow.plan import PLOTS, TABLES, Plan

try:
    config.update(load_config(config, Path(workflow.basedir)))
    plan = Plan(config)
except ConfigError as error:
    sys.exit(str(error))

OUT = plan.folder
ENVIRONMENT = str(Path(workflow.basedir, "envs/losam.yaml"))

# Through the environment, so that moving the checkout changes no command and reruns nothing.
os.environ.update(
    LOSAM_JOB=str(Path(workflow.basedir, "workflow/scripts/job.py")),
    PATH=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]),
)
RUN = 'python "$LOSAM_JOB" {params.job:q} {input:q} -- {output:q} >{log:q} 2>&1'


wildcard_constraints:
    batch=r"\d+-\d+",
    dataset=r"[\w.+-]+",
    experiment=r"[\w-]+",
    method=r"[\w-]+",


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
        return {"name": wildcards.figure, "paper": plan.figures[wildcards.figure].get("paper", "")}

    return report(path, "../../report/figure.rst", category=category, labels=labels)


def caption(wildcards):
    """Escaped, so that reStructuredText shows it as it was written."""
    return re.sub(
        r"[^\w ]|_", r"\\\g<0>", " ".join(plan.figures[wildcards.figure]["caption"].split())
    )


def start_warm_server():
    from losam.workflow import warm

    if workflow.local_exec and not workflow.deployment_settings.deployment_method:
        warm.start()


def print_results():
    made = [*Path(OUT).glob("runs.csv"), *Path(OUT).glob("verdicts.md")]
    made += sorted(path for path in Path(OUT).glob("figures/*") if path.suffix in (".png", ".md"))
    print("Results:", *(made or [OUT]), sep="\n  ", file=sys.stderr)
