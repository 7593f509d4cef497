"""The parameters of `edge_probabilities`. Written by `make calibration`: do not edit."""

DIRECTION = (7.72, 0.8)  # scale, power
DECIDED_FROM = 0.85  # of `direction`
AGREED_DIRECTION = (7.59, 0.81)  # the same, of the margin that the halves agree on
LINK = (1.3, 0.8, -1.73)  # of `link_terms`
