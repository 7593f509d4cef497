"""Choosing the terms B(t, x) of a structural model, by score tests.

    B(t, x) = b(t),  b_1(t) z(x),  b(t) z'(x)

b is a basis of the cause, z are the modifiers of its slope, and z' those of its whole curve.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import chdtrc

from losam.base.arrays import Floats
from losam.effects.estimators.bases import MIN_ROWS_PER_TERM
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import g_slopes
from losam.effects.nuisance.fixed_effects import demeaned
from losam.effects.tuning import ALPHA_SPLINE_SIZE, MIN_MODIFIER_Z

SPLINE_SIZES = (
    1,
    2,
    5,
    9,
    13,
    19,
)  # of the splines that compete: a line, and then ever finer curves
MIN_SPLINE_SIZE_FOR_RISK = 5  # as a risk's curve is an S, which a test often takes for a line
MAX_SLOPE_MODIFIERS = 8  # of the slope
MAX_CURVE_MODIFIERS = 3
MAX_MODIFIED_TERMS = 9  # the terms that such a modifier multiplies, at most


@dataclass(frozen=True)
class StructuralModel:
    """The terms, for some (n, m) candidate modifiers that are centred in the population."""

    candidates: Floats
    size: int  # of the basis
    widths: dict[int, int] = field(default_factory=dict)  # basis functions that each one multiplies

    def terms(self, basis: Floats) -> Floats:
        """(n, p), from each row's basis functions, or from one row of them for all."""
        basis = np.broadcast_to(basis, (len(self.candidates), basis.shape[-1]))
        basis = basis[:, : self.size]
        products = [basis[:, :width] * self.candidates[:, [j]] for j, width in self.widths.items()]
        return np.hstack([basis, *products])

    def instruments(self, surprise: Floats, sample: Sample) -> Floats:
        """(n, p): the terms less their means given the columns, as `surprise` is of the basis."""
        return demeaned(self.terms(surprise), sample.strata, sample.weights)

    def modified(self, j: int, width: int) -> "StructuralModel":
        """With candidate j multiplying so many basis functions."""
        return replace(self, widths=self.widths | {j: width})


def curve_varies_with(
    modifier: Floats, model: StructuralModel, sample: Sample, surprise: Floats, y_left: Floats
) -> bool:
    """Whether the model's curve grows or shrinks with this function of the columns."""
    tests = _ScoreTests(sample, surprise, y_left)
    product = tests.curve(model) * (modifier - modifier.mean())
    return bool(tests.z(model, product[:, None])[0] > MIN_MODIFIER_Z)


def chosen_model(
    model: StructuralModel, sample: Sample, surprise: Floats, y_left: Floats, estimand: Estimand
) -> StructuralModel:
    """The model with the modifiers that it lacks, and no finer a curve than it needs.

    `surprise` and `y_left` are what the columns leave of the basis and of the outcome.
    """
    tests = _ScoreTests(sample, surprise, y_left)
    model = tests.with_modifiers(model, surprise[:, 0], 1, MAX_SLOPE_MODIFIERS)
    if not estimand.has_levels:
        least = MIN_SPLINE_SIZE_FOR_RISK if estimand.is_risk else 1
        model = replace(model, size=tests.spline_size(model, least))
    if model.size == 1:
        return model
    return tests.with_modifiers(model, tests.curve(model), MAX_MODIFIED_TERMS, MAX_CURVE_MODIFIERS)


class _ScoreTests:
    """Tests of terms that a model lacks. Their variances allow for clusters and uneven noise."""

    def __init__(self, sample: Sample, surprise: Floats, y_left: Floats) -> None:
        self._sample = sample
        self._surprise = surprise
        self._y_left = y_left

    def curve(self, model: StructuralModel) -> Floats:
        """What the columns leave of the population's fitted curve, at each row's cause."""
        instruments = model.instruments(self._surprise, self._sample)
        slopes = g_slopes(instruments, self._y_left, self._sample.weights)
        return self._surprise[:, : model.size] @ slopes[: model.size]

    def with_modifiers(
        self, model: StructuralModel, carrier: Floats, width: int, most: int
    ) -> StructuralModel:
        """The model with the candidates whose product with the `carrier` it lacks, best first."""
        affordable = len(carrier) // (MIN_ROWS_PER_TERM * (3 + min(width, model.size)))
        for _ in range(min(most, affordable, model.candidates.shape[1])):
            z = self.z(model, carrier[:, None] * model.candidates)
            if z.max() < MIN_MODIFIER_Z:
                break
            model = model.modified(int(z.argmax()), width)
        return model

    def z(self, model: StructuralModel, lacking: Floats) -> Floats:
        """The size of the test's z for each of the (n, m) terms, taken alone."""
        scores = self._scores(model, lacking)
        return np.abs(scores.sum(axis=0)) / (np.linalg.norm(scores, axis=0) + 1e-300)

    def spline_size(self, model: StructuralModel, least: int) -> int:
        """The `least` if no finer curve beats it, or for less bias one over the first unbeaten."""
        sizes = sorted({min(size, model.size) for size in SPLINE_SIZES if size >= least})

        def is_beaten(small: int, large: int) -> bool:
            scores = self._scores(replace(model, size=small), self._surprise[:, small:large])
            total = scores.sum(axis=0)
            statistic = total @ np.linalg.pinv(scores.T @ scores) @ total
            return bool(chdtrc(large - small, statistic) < ALPHA_SPLINE_SIZE)

        for k, size in enumerate(sizes[:-1]):
            rivals = [
                larger for larger in sizes[k + 1 :] if larger <= max(3 * size, MAX_MODIFIED_TERMS)
            ]
            if not any(is_beaten(size, larger) for larger in rivals):
                return size if k == 0 else sizes[k + 1]
        return sizes[-1]

    def _scores(self, model: StructuralModel, lacking: Floats) -> Floats:
        """Each cluster's score for each of the (n, m) terms, beyond those of the model."""
        sample = self._sample
        instruments = model.instruments(self._surprise, sample)
        both = np.column_stack([self._y_left, demeaned(lacking, sample.strata, sample.weights)])
        both -= instruments @ g_slopes(instruments, both, sample.weights)
        new = both[:, 1:].std(axis=0) > 1e-6 * lacking.std(axis=0)
        scores = (sample.weights * both[:, 0])[:, None] * both[:, 1:] * new
        return np.column_stack([np.bincount(sample.clusters, score) for score in scores.T])
