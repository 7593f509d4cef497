"""The parameters of `edge_probabilities`. Written by `make calibration`: do not edit."""

DIRECTION = (6.55, 0.63)  # scale, power
DECIDED_FROM = 0.85  # of `direction`
LINK = (1.37, 0.76, -1.66)  # of `link_terms`
