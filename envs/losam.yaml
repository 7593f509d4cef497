# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: 183b8283c11e40efbc2edb8490b0dc6ac432c6ea6eaf0391d7261047c5bd35cf
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
