"""Noise models: the ways in which a variable may scatter around what its causes predict."""
