"""Nuisance functions: cross-fitted conditional means, given the covariates."""
