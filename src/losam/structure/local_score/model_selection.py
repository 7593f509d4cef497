"""Model selection for one family: bases and noise models compete on their penalised likelihood."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from losam.numerics.probit import Start
from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.local_score.bases import Bases, Shape
from losam.structure.noise.model import Fit, NoiseModel, Rows

Starts = dict[NoiseModel, Start]


class Candidate(NamedTuple):
    """One noise model on one basis. `score` lacks the penalty for the parents, which all share."""

    score: float
    fit: Fit
    shape: Shape
    regression: Regression


def score_of(candidate: Candidate) -> float:
    """The key by which candidates are ranked."""
    return candidate.score


def candidates(
    models: Sequence[NoiseModel],
    rows: Rows,
    shape: Shape,
    regression: Regression,
    starts: Starts | None = None,
) -> list[Candidate]:
    """Each of the models that can be fitted on this regression."""
    fits = [model.fit(regression, rows, (starts or {}).get(model)) for model in models]
    n = regression.basis.shape[1]
    return [Candidate(fit.nll + _penalty(fit, n), fit, shape, regression) for fit in fits if fit]


def smoother_candidates(
    models: Sequence[NoiseModel],
    rows: Rows,
    bases: Bases,
    shared: dict[Shape, Regression],
    starts: Starts,
) -> list[Candidate]:
    """The fits on lines, and on ever finer curves. Each model goes on from its last fit."""
    found: list[Candidate] = []
    for shape in bases.shapes():
        if shape not in shared:
            shared[shape] = Regression(*bases.basis(shape))
        best = min(found, key=score_of, default=None)
        if not best or _may_gain(best, shared[shape]):
            if best and best.fit.model.iterative:
                starts = {
                    c.fit.model: c.fit.as_start(c.regression.basis) for c in found[-len(models) :]
                }
            found += candidates(models, rows, shape, shared[shape], starts)
    return found


def best_after_refits(found: list[Candidate], bases: Bases, rival: float) -> Candidate:
    """The best, once it and the plainest model's best are refitted, robustly and with a scale.

    Nothing is refitted if a `rival` score is out of their reach.
    """
    best = min(found, key=score_of)
    reach = tuning.REFIT_WITHIN * bases.n
    plainest = min((c for c in found if c.fit.model is found[0].fit.model), key=score_of)
    if best.score > rival + reach:
        return best
    contenders = [best]
    if best.score < plainest.score < best.score + tuning.PLAIN_REFIT_REACH * reach:
        contenders.append(plainest)
    for candidate in contenders:
        for refit in candidate.fit.model.refits:
            if fit := refit(candidate.fit, candidate.regression, bases):
                refitted = candidate._replace(score=fit.nll + _penalty(fit, bases.n), fit=fit)
                candidate = min(candidate, refitted, key=score_of)
        best = min(best, candidate, key=score_of)
    return best


def compact(fit: Fit) -> Fit:
    """The fit with its rows in low precision, and without those that no later step needs."""
    residual = fit.residual()
    residual = (residual / np.sqrt(residual @ residual / len(residual) + 1e-300)).astype(np.float16)
    kinds = {"response": np.float32, "weights": np.float32, "log_scale": np.float16}
    narrowed: dict[str, Any] = {
        name: getattr(fit, name).astype(kind)
        for name, kind in kinds.items()
        if getattr(fit, name) is not None
    }
    return fit._replace(
        neg_log_density=np.empty(0).copy,
        log_slope=None,
        pearson=None,
        residual=lambda: residual.astype(float),
        **narrowed,
    )


def _penalty(fit: Fit, n: int) -> float:
    distribution = tuning.NON_GAUSSIAN_PENALTY if fit.is_non_gaussian else 0.0
    return math.log(n) * (fit.extras + tuning.EDF_PENALTY * fit.edf + distribution)


def _may_gain(best: Candidate, larger: Regression) -> bool:
    """A score test, to spare an iterative model the fit of a basis that would not pay."""
    if (pearson := best.fit.pearson) is None:
        return True
    gain = np.sum(larger.projected(pearson) ** 2) / 2
    added = (len(larger.basis) - len(best.regression.basis)) * max(1, len(pearson) - 1)
    return bool(gain > tuning.SCORE_TEST_GAIN * added)
