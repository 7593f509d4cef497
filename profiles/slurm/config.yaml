# snakemake --profile profiles/slurm --default-resources slurm_account=NAME slurm_partition=NAME
# If your site sets $SNAKEMAKE_PROFILE, add --profile "$SNAKEMAKE_PROFILE" after this one.
# Memory and time are each rule's own, from src/losam/evaluation/plan/resources.py, and double on a retry.
# Groups are declared in the rules: one set here would run its jobs one after another on the node.
executor: slurm
jobs: 200
cores: 4 # the most that one submission asks for
retries: 2
latency-wait: 60
max-jobs-per-timespan: "1/1s" # in place of 100 a second
