# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: 652f8c2756acb60e791625e90c72d34f9f407bba47ce7884ef1f1a6078a4d63e
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
