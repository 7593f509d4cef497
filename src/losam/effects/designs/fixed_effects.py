"""A panel analysed with two-way fixed effects (TWFE), where DiD does not apply."""

import numpy as np
from scipy.special import ndtr

from losam.base.messages import option
from losam.base.notices import Kind
from losam.effects.data.panel import switches
from losam.effects.data.requirements import Requirements
from losam.effects.designs.base import Design, Fit
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.estimators.scores import g_coefficients
from losam.effects.nuisance.fixed_effects import demeaned
from losam.effects.tuning import ALPHA_DYNAMIC_EFFECT, MIN_SELDOM_SWITCHING


class TwoWayFixedEffects(Design):
    """Observations are compared within each unit and each period."""

    name = "two_way"
    requirements = Requirements(is_panel=True)
    assumption = (
        "This assumes that every confounder is constant within units, or common to all units in"
        " each period, or in the data. It also assumes strict exogeneity: {treatment} acts within"
        " the period, and does not react to earlier values of {outcome}."
    )

    def check(self, fit: Fit, notices: Diagnosis) -> None:
        """Say why a binary treatment got fixed effects, and test for the dynamics that bias
        them."""
        data = fit.data
        assert data.times is not None
        name = data.treatment_name
        changes = switches(data.treatment, 1.0 * data.units, data.times)
        if changes is None:
            return
        if len(np.unique(data.treatment[data.observed])) == 2:
            notices.note(
                Kind.ADOPTION,
                f"{name!r} switches on and off, and too few rows are not yet treated for"
                " difference-in-differences, so two-way fixed effects are used",
                [name],
            )
        if _dynamics_p_value(fit) < ALPHA_DYNAMIC_EFFECT:
            text = (
                f"{name!r} changes seldom, and its effect grows or fades with the time since a"
                " change. That biases two-way fixed effects, in which already-treated units serve"
                f" as controls. For difference-in-differences, give as {option('cause')} a column"
                " that is 0 until a unit's first change, and 1 from then on."
            )
            notices.withhold(Obstacle(Kind.STAGGERED_FIXED_EFFECTS, text), [name])


def _dynamics_p_value(fit: Fit) -> float:
    """Test a staggered treatment's product with the time since its change, by a score test."""
    data, sample = fit.data, fit.sample.of_rows(fit.analysed)
    assert sample.times is not None
    units, t = sample.fixed_effects[0], data.exposure[fit.analysed]
    order = np.lexsort([sample.times, units])
    changes = np.r_[0, np.diff(t[order]) * (np.diff(units[order]) == 0)]
    counts = np.bincount(units[order], changes != 0)
    if np.mean(counts[counts > 0] <= 2) < MIN_SELDOM_SWITCHING:
        return 1.0
    # Σ change (now - then) over a unit's earlier changes, up to what its fixed effect absorbs
    times, first = sample.times[order], np.searchsorted(units[order], units[order])
    so_far = np.cumsum(changes)
    elapsed = np.empty(len(t))
    elapsed[order] = times * (so_far - so_far[first]) - np.cumsum(changes * times)
    columns = np.column_stack([sample.outcome, elapsed, t, sample.covariates.linear_terms()])
    within = demeaned(columns, sample.fixed_effects, sample.weights)
    others = within[:, 2:][:, within[:, 2:].std(axis=0) > 1e-6 * columns[:, 2:].std(axis=0)]
    y, x = (within[:, :2] - others @ g_coefficients(others, within[:, :2], sample.weights)).T
    if x.std() <= 1e-6 * elapsed.std():
        return 1.0
    scores = np.bincount(sample.clusters, sample.weights * x * y)
    return float(2 * ndtr(-abs(scores.sum()) / (np.linalg.norm(scores) or 1.0)))
