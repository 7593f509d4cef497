"""Each variable's noise model, in plain words."""

import numpy as np

from losam.methods.refined.model import Mechanism

TREND = 0.6  # the correlation of a cause with the log scale, from which it is said to drive it


def in_words(mechanism: Mechanism | None, j: int, names: list[str]) -> str:
    """A sentence on the noise of variable j."""
    if not mechanism:
        return f"{names[j]} has too few rows for a model."
    noise = mechanism.noise
    if noise.log_scale is None:
        return f"{names[j]} {noise.model.words}."
    scale = noise.log_scale.astype(float)
    trends = dict.fromkeys(mechanism.parents, 0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        for i, column in zip(mechanism.parents, mechanism.inputs, strict=True):
            if not column.categorical:
                values = column.design_column[mechanism.rows]
                trends[i] = np.nan_to_num(np.corrcoef(values, scale)[0, 1])
    cause = max(trends, key=lambda i: abs(trends[i]))
    how = f"{'grows' if trends[cause] > 0 else 'shrinks'} with {names[cause]}"
    if abs(trends[cause]) < TREND:
        how = f"varies with {' and '.join(names[i] for i in trends)}"
    return f"{names[j]} {noise.model.words}, and its spread {how}."


def is_location_scale(mechanism: Mechanism | None) -> bool:
    """Whether its spread varies with its parents."""
    return mechanism is not None and mechanism.noise.log_scale is not None
