"""The noise models of one child compete: each fit is priced, and the best are polished."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.local_score.bases import Bases, Shape
from losam.structure.local_score.family import Parents
from losam.structure.noise.model import Fit, NoiseModel, Rows


class Candidate(NamedTuple):
    score: float
    fit: Fit
    shape: Shape
    regression: Regression


def best_after_refits(
    rough: list[Candidate], parents: Parents, bases: Bases, rival: float
) -> Candidate:
    """The cheapest, after the best of the plainest model and the best of all are polished."""
    best = min(rough, key=score_of)
    plainest = min((c for c in rough if c.fit.model is rough[0].fit.model), key=score_of)
    if best.score > rival + tuning.REFIT_WITHIN * bases.n or not parents:
        return best
    for candidate in [best, plainest][
        : 1 + (best.score < plainest.score < best.score + 4 * tuning.REFIT_WITHIN * bases.n)
    ]:
        for refit in candidate.fit.model.refits:
            if fit := refit(candidate.fit, candidate.regression, bases.for_spread):
                score = fit.nll + _penalty(fit, parents, bases.n)
                candidate = min(candidate, candidate._replace(score=score, fit=fit), key=score_of)
        best = min(best, candidate, key=score_of)
    return best


def candidates(
    models: Sequence[NoiseModel], parents: Parents, rows: Rows, shape: Shape, regression: Regression
) -> list[Candidate]:
    fits, n = [model.fit(regression, rows) for model in models], regression.basis.shape[1]
    return [
        Candidate(fit.nll + _penalty(fit, parents, n), fit, shape, regression)
        for fit in fits
        if fit
    ]


def score_of(candidate: Candidate) -> float:
    return candidate.score


def _penalty(fit: Fit, parents: Parents, n: int) -> float:
    return math.log(n) * (len(parents) + fit.extras + tuning.EDF_PENALTY * fit.edf)


def compact(fit: Fit) -> Fit:
    residual = fit.residual()
    residual = (residual / np.sqrt(residual @ residual / len(residual) + 1e-300)).astype(np.float16)
    narrowed: dict[str, Any] = {
        name: None if getattr(fit, name) is None else getattr(fit, name).astype(kind)
        for name, kind in (
            ("response", np.float32),
            ("weights", np.float32),
            ("log_scale", np.float16),
        )
    }
    return fit._replace(
        neg_log_density=np.empty(0).copy,
        log_slope=None,
        residual=lambda: residual.astype(float),
        **narrowed,
    )
