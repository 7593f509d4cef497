# conda supplies Python, and losam.post-deploy.sh then installs the lock file into it.
name: losam
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
