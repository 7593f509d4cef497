#!/usr/bin/env bash
# Installs the pinned packages and losam into the active environment: those that jobs need, or
# those of the lock file that is named.
# Snakemake runs a copy of this file, so there the checkout is found through LOSAM_JOB.
set -euo pipefail
root=${LOSAM_JOB:+$(dirname "$LOSAM_JOB")/../..}
root=${root:-$(dirname "$0")/..}
python -m pip install --quiet --no-deps --no-compile --requirement "$root/envs/${1:-jobs.lock}"
python -m pip install --quiet --no-deps --no-build-isolation --editable "$root"
