"""Noise models: the conditional distributions of a variable, given a regression on its parents."""
