"""The weights of the terms in `beliefs`. Written by `make weights`: do not edit."""

WEIGHTS = {
    "trust": {"constant": -0.81, "misfit": -1.49, "lead a row": 1.61, "triangles": -1.76},
    "direction": {
        "lead": 0.11,
        "lead a row, if it fits": 0.07,
        "lead a row, if it fits, trusted": 0.52,
        "lead, trusted": 0.53,
        "lead, into few values": -0.31,
        "independence": -0.89,
        "dependence": 1.18,
        "collider": 1.04,
        "distinct": 0.75,
        "evenness": -2.67,
        "entropy": 0.85,
    },
    "link": {
        "constant": 1.1,
        "removal": 0.33,
        "removal, trusted": 0.43,
        "degrees": -0.77,
        "proxy": -2.1,
        "misfit": -0.19,
    },
}
