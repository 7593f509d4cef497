# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
# Snakemake rebuilds the environment when this file changes, so `make stamp` keeps the next line true.
# lock: 12d624ae61f8fc8a7d47940f711e3ba4449a51c6258de4b17fd5914d05eb297e
name: losam
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
