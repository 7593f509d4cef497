"""Selection of the terms B(t, x) of a structural mean model, by score tests.

    B(t, x) = b(t),  b_1(t) z(x),  b(t) z'(x)

b is a basis of the treatment, z are the modifiers of its slope, and z' those of its whole curve.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import chdtrc, ndtr

from losam.base.arrays import Floats
from losam.effects.estimators.bases import MIN_ROWS_PER_TERM
from losam.effects.estimators.estimand import Estimand
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import g_coefficients
from losam.effects.nuisance.fixed_effects import demeaned
from losam.effects.tuning import ALPHA_SPLINE_SIZE, ALPHA_VARYING_CURVATURE, MIN_MODIFIER_Z

SPLINE_SIZES = (1, 3, 5, 9, 13, 20)  # from a linear term to ever finer splines
FLEXIBLE_SIZE = 5  # the least for a risk, whose sigmoid curve a test often takes for linear
MAX_SLOPE_MODIFIERS = 8
MAX_CURVE_MODIFIERS = 3
MAX_MODIFIED_TERMS = 9  # that a modifier of the whole curve multiplies


@dataclass(frozen=True)
class StructuralModel:
    """The terms, for some (n, m) candidate modifiers that are centred in the population."""

    candidates: Floats
    size: int  # of the basis
    widths: dict[int, int] = field(default_factory=dict)  # basis functions that each one multiplies

    def terms(self, basis: Floats) -> Floats:
        """Return the (n, p) terms, from each row's basis functions or from one row for all."""
        basis = np.broadcast_to(basis, (len(self.candidates), basis.shape[-1]))
        basis = basis[:, : self.size]
        products = [basis[:, :width] * self.candidates[:, [j]] for j, width in self.widths.items()]
        return np.hstack([basis, *products])

    def instruments(self, treatment_residuals: Floats, sample: Sample) -> Floats:
        """Return the (n, p) terms, less their conditional means given the covariates."""
        return demeaned(self.terms(treatment_residuals), sample.fixed_effects, sample.weights)

    def modified(self, j: int, width: int) -> "StructuralModel":
        """Return the model with candidate j multiplying `width` basis functions."""
        return replace(self, widths=self.widths | {j: width})


def curve_varies_with(
    modifier: Floats,
    model: StructuralModel,
    sample: Sample,
    treatment_residuals: Floats,
    outcome_residuals: Floats,
) -> bool:
    """Return whether the dose-response curve scales with this modifier."""
    tests = _ScoreTests(sample, treatment_residuals, outcome_residuals)
    product = tests.curve(model) * (modifier - modifier.mean())
    return bool(tests.z(model, product[:, None])[0] > MIN_MODIFIER_Z)


def selected_model(
    model: StructuralModel,
    sample: Sample,
    treatment_residuals: Floats,
    outcome_residuals: Floats,
    estimand: Estimand,
) -> StructuralModel:
    """Return the model with its effect modifiers, and the smallest adequate spline."""
    tests = _ScoreTests(sample, treatment_residuals, outcome_residuals)
    model = tests.with_modifiers(model, treatment_residuals[:, 0], 1, MAX_SLOPE_MODIFIERS)
    if not estimand.is_discrete:
        curved = tests.with_varying_curvature(model)
        minimum = FLEXIBLE_SIZE if estimand.is_risk else 1 + (curved is not model)
        model = replace(curved, size=tests.spline_size(curved, minimum))
    if model.size == 1:
        return model
    return tests.with_modifiers(model, tests.curve(model), MAX_MODIFIED_TERMS, MAX_CURVE_MODIFIERS)


class _ScoreTests:
    """Tests for omitted terms, robust to clustering and heteroscedasticity."""

    def __init__(
        self, sample: Sample, treatment_residuals: Floats, outcome_residuals: Floats
    ) -> None:
        self._sample = sample
        self._treatment_residuals = treatment_residuals
        self._outcome_residuals = outcome_residuals

    def curve(self, model: StructuralModel) -> Floats:
        """Return the population's fitted curve at each row, with the covariates partialled out."""
        instruments = model.instruments(self._treatment_residuals, self._sample)
        coefficients = g_coefficients(instruments, self._outcome_residuals, self._sample.weights)
        return self._treatment_residuals[:, : model.size] @ coefficients[: model.size]

    def with_modifiers(
        self, model: StructuralModel, carrier: Floats, width: int, limit: int
    ) -> StructuralModel:
        """Add the candidates whose product with the `carrier` is significant, best first."""
        affordable = len(carrier) // (MIN_ROWS_PER_TERM * (3 + min(width, model.size)))
        for _ in range(min(limit, affordable, model.candidates.shape[1])):
            z = self.z(model, carrier[:, None] * model.candidates)
            if z.max() < MIN_MODIFIER_Z:
                break
            model = model.modified(int(z.argmax()), width)
        return model

    def with_varying_curvature(self, model: StructuralModel) -> StructuralModel:
        """Let a candidate modify the curvature, which may then be nothing on average.

        The null model holds the sigmoid too, whose curvature varies with the expected treatment.
        """
        rows, count = model.candidates.shape
        if model.size < 2 or not count or rows < 2 * MAX_MODIFIED_TERMS * MIN_ROWS_PER_TERM:
            return model
        null = replace(model, size=min(model.size, SPLINE_SIZES[1]))
        z = self.z(null, self._treatment_residuals[:, [1]] * model.candidates)
        if 2 * ndtr(-z.max()) > ALPHA_VARYING_CURVATURE / count:
            return model
        return model.modified(int(z.argmax()), MAX_MODIFIED_TERMS)

    def z(self, model: StructuralModel, omitted: Floats) -> Floats:
        """Return |z| for each of the (n, m) omitted terms, tested alone."""
        scores = self._scores(model, omitted)
        return np.abs(scores.sum(axis=0)) / (np.linalg.norm(scores, axis=0) + 1e-300)

    def spline_size(self, model: StructuralModel, minimum: int) -> int:
        """Return the `minimum` if it is not rejected, or else one size above the first adequate."""
        sizes = sorted(
            {min(size, model.size) for size in (minimum, *SPLINE_SIZES) if size >= minimum}
        )

        def is_rejected(small: int, large: int) -> bool:
            omitted = self._treatment_residuals[:, small:large]
            modifiers = [
                model.candidates[:, [j]] for j, width in model.widths.items() if width >= large
            ]
            omitted = np.hstack([omitted, *(omitted * modifier for modifier in modifiers)])
            scores = self._scores(replace(model, size=small), omitted)
            total = scores.sum(axis=0)
            statistic = total @ np.linalg.pinv(scores.T @ scores) @ total
            return bool(chdtrc(len(total), statistic) < ALPHA_SPLINE_SIZE)

        for k, size in enumerate(sizes[:-1]):
            rivals = [
                larger for larger in sizes[k + 1 :] if larger <= max(3 * size, MAX_MODIFIED_TERMS)
            ]
            if not any(is_rejected(size, larger) for larger in rivals):
                return size if k == 0 else sizes[k + 1]
        return sizes[-1]

    def _scores(self, model: StructuralModel, omitted: Floats) -> Floats:
        """Return each cluster's score for each of the (n, m) omitted terms."""
        sample = self._sample
        instruments = model.instruments(self._treatment_residuals, sample)
        both = np.column_stack(
            [self._outcome_residuals, demeaned(omitted, sample.fixed_effects, sample.weights)]
        )
        both -= instruments @ g_coefficients(instruments, both, sample.weights)
        new = both[:, 1:].std(axis=0) > 1e-6 * omitted.std(axis=0)
        scores = (sample.weights * both[:, 0])[:, None] * both[:, 1:] * new
        return np.column_stack([np.bincount(sample.clusters, score) for score in scores.T])
