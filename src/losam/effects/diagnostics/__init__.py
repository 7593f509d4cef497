"""Checks of an estimate: overlap, precision, balance, missingness, sensitivity and subgroups."""
