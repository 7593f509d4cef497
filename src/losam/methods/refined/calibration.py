"""The parameters of `edge_probabilities`. Written by `make calibration`: do not edit."""

DIRECTION = (20.0, 1.36)
LINK = (1.0, 0.5, -0.8)
