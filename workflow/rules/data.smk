rule data:
    output:
        f"{OUT}/data/{{dataset}}/{{batch}}.npz",
    log:
        f"{OUT}/logs/data/{{dataset}}/{{batch}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("data"),
        runtime=minutes("data"),
    params:
        job=job(jobs.data),
    shell:
        RUN
