"""The parameters of `edge_probabilities`. Written by `make calibration`: do not edit."""

DIRECTION = (4.37, 0.59)  # scale, power
DECIDED_FROM = 0.84  # of `direction`
LINK = (1.24, 0.83, -1.72)  # of `link_terms`
