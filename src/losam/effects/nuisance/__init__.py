"""The nuisance fits: cross-fitted conditional means of anything, given the adjusted columns."""
