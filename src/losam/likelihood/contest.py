"""The noise models of one child compete: each fit is priced, and the best are polished."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from losam.likelihood.bases import Bases, Shape
from losam.likelihood.effort import FREEDOM_PRICE
from losam.noise.model import Fit, NoiseModel, Rows
from losam.numerics.regression import Regression
from losam.search.family import Parents

WITHIN_REACH = 0.05  # nats a row by which a fit may trail the best and still be polished


class Candidate(NamedTuple):
    cost: float
    fit: Fit
    shape: Shape
    regression: Regression


def polished(rough: list[Candidate], parents: Parents, bases: Bases, rival: float) -> Candidate:
    """The cheapest, after the best of the plainest model and the best of all are polished."""
    best = min(rough, key=cost_of)
    plainest = min((c for c in rough if c.fit.model is rough[0].fit.model), key=cost_of)
    if best.cost > rival + WITHIN_REACH * bases.n or not parents:
        return best
    for candidate in [best, plainest][
        : 1 + (best.cost < plainest.cost < best.cost + 4 * WITHIN_REACH * bases.n)
    ]:
        for polish in candidate.fit.model.polishes:
            if fit := polish(candidate.fit, candidate.regression, bases.for_spread):
                cost = fit.loss + _price(fit, parents, bases.n)
                candidate = min(candidate, candidate._replace(cost=cost, fit=fit), key=cost_of)
        best = min(best, candidate, key=cost_of)
    return best


def candidates(
    models: Sequence[NoiseModel], parents: Parents, rows: Rows, shape: Shape, regression: Regression
) -> list[Candidate]:
    fits, n = [model.fit(regression, rows) for model in models], regression.basis.shape[1]
    return [
        Candidate(fit.loss + _price(fit, parents, n), fit, shape, regression) for fit in fits if fit
    ]


def cost_of(candidate: Candidate) -> float:
    return candidate.cost


def _price(fit: Fit, parents: Parents, n: int) -> float:
    return math.log(n) * (len(parents) + fit.extras + FREEDOM_PRICE * fit.freedom)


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
        surprise=np.empty(0).copy,
        log_slope=None,
        residual=lambda: residual.astype(float),
        **narrowed,
    )
