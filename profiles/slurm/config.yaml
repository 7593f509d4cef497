# snakemake --profile profiles/slurm --default-resources slurm_account=NAME slurm_partition=NAME
# Memory and time are each rule's own, from src/losam/workflow/resources.py, and double on a retry.
executor: slurm
jobs: 200
cores: 4 # the most that one submission asks for
retries: 2
latency-wait: 60

# One submission simulates a batch of seeds, and runs and prunes every method on it.
groups:
  data: fits
  order: fits
  graph: fits
  scores: summaries
  plot: summaries
  table: summaries
