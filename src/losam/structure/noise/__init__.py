"""Noise models: the conditional laws of a variable, given a regression on its parents."""
