# A cluster's nodes often have no internet.
localrules:
    _download,


rule _download:
    output:
        LIGHT_TUNNEL,
    log:
        "results/downloads/light-tunnel.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.download),
    shell:
        RUN


rule data:
    input:
        lambda wildcards: plan.downloads(wildcards.dataset),
    output:
        f"{OUT}/data/{{dataset}}/{{batch}}.npz",
    log:
        f"{OUT}/logs/data/{{dataset}}/{{batch}}.log",
    group:
        "fits"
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
