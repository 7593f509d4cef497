rule plot:
    input:
        lambda wildcards: plan.scores(plan.figures[wildcards.figure]["experiment"]),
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
        RUN


use rule plot as table with:
    output:
        in_report(f"{OUT}/figures/{{figure}}.html"),
        multiext(f"{OUT}/figures/{{figure}}", ".csv", ".md", ".tex"),
    wildcard_constraints:
        figure=plan.figures_matching(TABLES),
