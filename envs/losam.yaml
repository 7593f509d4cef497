# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: 8c564ff81c52894c2aed98b46cbeeeb888dd308a37230c10daf176f9b0138811
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
