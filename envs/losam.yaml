# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: 168858ada19e5bda18777eb4276563a5415922e303add2700bbadef80c2f5682
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
