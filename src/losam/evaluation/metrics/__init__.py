"""Metrics of single runs, and the verdicts drawn from many."""
