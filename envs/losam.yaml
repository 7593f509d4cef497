# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: e04a08b61bebbc1e236b276ba88afda57314b7bfec2b448d299e809184f674e1
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
