# The evaluation of LoSAM: data → order → graph → scores → figures. See docs/workflow.md.

from snakemake.utils import min_version

min_version("9.19")


report: "report/front.rst"


# Reads and checks the config: config/paper.yaml, unless --configfile brings its own experiments.
include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/order.smk"
include: "workflow/rules/graph.smk"
include: "workflow/rules/scores.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/theorems.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


rule all:
    """The scores of every run, and the report."""
    default_target: True
    input:
        plan.runs(),
        rules._report.output,


onstart:
    session.start(workflow)


onsuccess:
    session.finish(plan)


onerror:
    session.tidy(plan)
