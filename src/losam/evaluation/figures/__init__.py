"""Figures and tables, drawn from the scores alone."""
