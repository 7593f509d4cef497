"""Estimators and their inference: arrays go in, and an `Estimate` comes out."""
