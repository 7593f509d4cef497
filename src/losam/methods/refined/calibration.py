"""The parameters of `edge_probabilities`. Written by `make calibration`: do not edit."""

DIRECTION = (7.72, 0.8)  # scale, power
DECIDED_FROM = 0.85  # of `direction`
LINK = (1.3, 0.8, -1.73)  # of `link_terms`
