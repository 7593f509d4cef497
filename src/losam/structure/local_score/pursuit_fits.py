"""One round of projection pursuit for one family, with its noise models refitted on the result."""

from collections.abc import Sequence

import numpy as np

from losam.numerics.probit import Start
from losam.numerics.pursuit import Loss, Pursuit
from losam.numerics.regression import Regression
from losam.structure.local_score.bases import Bases, Shape
from losam.structure.local_score.model_selection import Candidate, candidates
from losam.structure.local_score.training import TrainingState, translation
from losam.structure.noise.additive import Additive
from losam.structure.noise.model import Fit, NoiseModel, Rows


def pursuit_candidates(
    models: Sequence[NoiseModel],
    rows: Rows,
    bases: Bases,
    gaussianised: bool,
    guide: Fit,
    training: TrainingState,
    start: tuple[Pursuit, Bases] | np.random.Generator,
) -> list[Candidate]:
    """It pursues the record, or if `gaussianised` or discrete, the `guide`'s working response.

    `start` is another family's pursuit with its parents, or else a generator for new units.
    """
    if not gaussianised and isinstance(plain := models[0], Additive):
        models = [plain]
        y = plain.response[rows]
        weights = None
    elif guide.response is None:
        return []
    else:
        y = guide.response.astype(float)
        weights = guide.weights
    sharpness = np.ones(len(y)) if weights is None else np.sqrt(weights, dtype=float)
    inputs = bases.inputs(gaussianised)
    loss = Loss(sharpness, guide.model.least_tail)
    if isinstance(start, tuple):
        pursuit = start[0].mapped(inputs, y, translation(start[1].inputs(gaussianised), inputs))
    else:
        pursuit = training.grown(inputs, y, start)
    pursuit = pursuit.trained(inputs, y, training.steps, loss)
    weights, leverage = pursuit.influence(inputs, y, loss)
    shape = Shape(gaussianised, 0, pursuit)
    regression = Regression(*bases.basis(shape), weights).with_leverage(leverage)
    return candidates(models, rows, shape, regression, {guide.model: Start(y, guide.blend)})
