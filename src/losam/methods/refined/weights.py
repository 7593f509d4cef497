"""The weights of the terms in `beliefs`. Written by `make weights`: do not edit."""

WEIGHTS = {
    "trust": {"constant": -0.92, "misfit": -1.08, "lead a row": 1.6, "triangles": -1.79},
    "direction": {
        "lead": 0.15,
        "lead a row, if it fits": 0.23,
        "lead a row, if it fits, trusted": 0.52,
        "lead, trusted": 0.37,
        "independence": -1.08,
        "dependence": 1.35,
        "collider": 0.89,
        "distinct": 0.71,
        "evenness": -1.56,
        "entropy": 0.72,
    },
    "link": {
        "constant": 1.28,
        "removal": 0.32,
        "removal, trusted": 0.41,
        "degrees": -0.84,
        "proxy": -1.86,
        "misfit": 0.03,
    },
}
