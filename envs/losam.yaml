# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: ddd2d136b2964fe6d987e6f959b4649ff8ea0249f44b5e8ecb2a84518462f1bc
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
