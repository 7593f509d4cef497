"""Which covariates are adjusted for, and how far the estimate depends on that."""
