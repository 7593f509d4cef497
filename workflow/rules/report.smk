# A rule that starts with an underscore can clash with no experiment's name.
rule _report:
    """One page with the verdicts and every figure."""
    input:
        plan.runs(),
        f"{OUT}/record.json",
        [] if "join" in config else f"{OUT}/verdicts.html",
        [plan.figure_files(figure) for figure in plan.wanted_figures],
        plan.theorem_figures(),
    output:
        f"{OUT}/report.html",
    log:
        f"{OUT}/logs/report.log",
    group:
        "summaries"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.report, PAPER),
    shell:
        run_stage("losam.evaluation.stages.report")
