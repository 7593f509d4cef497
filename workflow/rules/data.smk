# A cluster's nodes often have no internet.
localrules:
    _download,


rule _download:
    """A checksummed copy of a public data file."""
    output:
        f"{downloads.FOLDER}/{{download}}",
    log:
        f"{downloads.FOLDER}/{{download}}.log",
    wildcard_constraints:
        download="|".join(map(re.escape, downloads.FILES)),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.download),
    shell:
        run_stage("losam.evaluation.stages.download")


rule data:
    """One batch of seeds of one data set, with their true graphs."""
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
        run_stage("losam.evaluation.stages.data")
