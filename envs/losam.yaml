# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: eec91aeff30ad4d74027a65e6bbc9d77b1df45bd62cedf28703b880db3447abf
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
