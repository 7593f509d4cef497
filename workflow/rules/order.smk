rule order:
    """One method's causal orders on a batch."""
    input:
        rules.data.output,
    output:
        f"{OUT}/order/{{dataset}}/{{method}}/{{batch}}.json",
    log:
        f"{OUT}/logs/order/{{dataset}}/{{method}}/{{batch}}.log",
    group:
        submission
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("order"),
        runtime=minutes("order"),
    params:
        job=job(jobs.order),
    shell:
        run_stage("losam.evaluation.stages.order")
