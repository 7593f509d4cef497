rule scores:
    """The metrics of every run of one experiment, or of the part that one figure shows."""
    input:
        lambda wildcards: plan.score_inputs(wildcards.experiment),
    output:
        f"{OUT}/scores/{{experiment}}.csv",
    log:
        f"{OUT}/logs/scores/{{experiment}}.log",
    group:
        "summaries"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.scores),
    shell:
        run_stage("losam.evaluation.stages.scores")


rule runs:
    """runs.csv: all the experiments' scores, with each run once."""
    input:
        expand(rules.scores.output, experiment=plan.wanted_scores()),
    output:
        f"{OUT}/runs.csv",
    log:
        f"{OUT}/logs/runs.log",
    group:
        "summaries"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.runs),
    shell:
        run_stage("losam.evaluation.stages.runs")


rule verdicts:
    """The verdict on each of the paper's claims."""
    input:
        plan.runs(),
    output:
        report(f"{OUT}/verdicts.html", "../../report/verdicts.rst", category="00 Verdicts"),
        multiext(f"{OUT}/verdicts", ".csv", ".md", ".tex", ".fragment.html", ".png", ".pdf"),
    log:
        f"{OUT}/logs/verdicts.log",
    group:
        "summaries"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.verdicts, PAPER),
    shell:
        run_stage("losam.evaluation.stages.verdicts")


rule record:
    """The commit, config, packages and hardware that made the results."""
    input:
        plan.runs(),
    output:
        f"{OUT}/record.json",
        report(f"{OUT}/record.html", "../../report/record.rst", category="99 Provenance"),
    log:
        f"{OUT}/logs/record.log",
    group:
        "summaries"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.record),
    shell:
        run_stage("losam.evaluation.stages.record")
