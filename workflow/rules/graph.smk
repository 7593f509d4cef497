rule graph:
    """One method's DAGs on a batch: its own, or its orders after pruning."""
    input:
        rules.data.output,
        lambda w: f"{OUT}/order/{w.dataset}/{plan.methods.owner(w.method)}/{w.batch}.json",
    output:
        f"{OUT}/graph/{{dataset}}/{{method}}/{{batch}}.json",
    log:
        f"{OUT}/logs/graph/{{dataset}}/{{method}}/{{batch}}.log",
    group:
        submission
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("graph"),
        runtime=minutes("graph"),
    params:
        job=job(jobs.graph),
    shell:
        run_stage("losam.evaluation.stages.graph")
