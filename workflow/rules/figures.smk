rule plot:
    """One figure, with the numbers behind it."""
    input:
        lambda wildcards: plan.scores(wildcards.figure),
    output:
        in_report(f"{OUT}/figures/{{figure}}.png"),
        multiext(f"{OUT}/figures/{{figure}}", ".pdf", ".csv"),
    log:
        f"{OUT}/logs/figures/{{figure}}.log",
    wildcard_constraints:
        figure=plan.figures_matching(PLOTS),
    group:
        "summaries"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.figure),
        caption=caption,
    shell:
        run_stage("losam.evaluation.stages.figure")


# The same, for a table.
use rule plot as table with:
    output:
        in_report(f"{OUT}/figures/{{figure}}.html"),
        multiext(f"{OUT}/figures/{{figure}}", ".csv", ".md", ".tex"),
    wildcard_constraints:
        figure=plan.figures_matching(TABLES),
