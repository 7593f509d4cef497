# conda supplies Python, and losam.post-deploy.sh then installs jobs.lock into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: 13e843379b78f85f812eb3f620fe5f41d8d319a282ad2f8497603776306911f2
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
