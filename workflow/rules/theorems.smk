rule _theorems:
    """Each method's regressions and tests, counted in one study of the paper's theorems."""
    output:
        f"{OUT}/theorems/{{study}}-counts.csv",
    log:
        f"{OUT}/logs/theorems/{{study}}.log",
    group:
        "theorems"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("theorems"),
        runtime=minutes("theorems"),
    params:
        job=job(jobs.theorems),
    shell:
        run_stage("losam.evaluation.stages.theorems")


rule _theorem_figures:
    """Those counts beside the paper's, as figures and tables."""
    input:
        plan.theorem_counts().values(),
    output:
        plan.theorem_figures(),
    log:
        f"{OUT}/logs/theorems/figures.log",
    group:
        "summaries"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory("summary"),
        runtime=minutes("summary"),
    params:
        job=job(jobs.theorem_figures),
    shell:
        run_stage("losam.evaluation.stages.theorem_figures")
