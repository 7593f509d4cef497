"""What the Snakemake rules run: data → order → graph → scores → figures."""
