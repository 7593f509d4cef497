"""How alike the compared rows are in each adjusted column, before and after the weighting."""

import numpy as np

from losam.base.arrays import Floats
from losam.effects.adjustment.roles import AdjustmentSet
from losam.effects.data.design import Design
from losam.effects.estimators.callaway_santanna import Panel
from losam.effects.estimators.estimate import Estimate
from losam.effects.record import Balance, Bin
from losam.effects.study import Study

BINS = 20


def balance_rows(study: Study, adjusted: AdjustmentSet, found: Estimate) -> list[Balance]:
    """Standardised differences, or for a number correlations. A category has its worst level's."""
    if not adjusted:
        return []
    s = study.weights * study.measured
    contrast = found.means.weights[:, 1] - found.means.weights[:, 0]
    if study.question.design is Design.COHORTS:
        adopters, controls, weighted = Panel(study.sample(adjusted), found.estimand).arm_weights()
        sign = 1 if study.question.change[1] == study.question.adopted else -1
        arms = [controls, adopters][::sign]
        contrast = sign * (adopters - weighted) / adopters.mean()
    elif study.question.is_discrete:
        arms = [s * (study.treatment == level) for level in study.question.change]
    else:
        arms = []
        contrast = contrast * np.sign(np.diff(study.question.change)) / study.weights

    rows = []
    for k in sorted(adjusted):
        x = study.column(k)
        seen = ~np.isnan(x)
        functions = _functions(x[seen], study.table.sheet.fields[k].nominal)
        if arms:
            values = _differences(
                functions, [arm[seen] for arm in arms], contrast[seen] / seen.sum()
            )
        else:
            causes = np.nan_to_num(study.treatment), contrast
            values = np.array([_correlations(functions, t[seen], s[seen]) for t in causes])
        if functions.shape[1] > 1:
            values = np.abs(values)
        rows.append(Balance(study.table.names[k], *values.max(axis=1).tolist()))
    return rows


def overlap_rows(study: Study, found: Estimate) -> list[Bin]:
    """A histogram of the propensities at each end of the change, where any were fitted."""
    sides = found.overlap.propensities
    if (
        study.question.design is Design.TRIAL
        or not sides
        or not np.ptp(np.concatenate(sides)) > 1e-9
    ):
        return []
    limits = (0, 1) if study.question.is_discrete else None
    edges = np.histogram_bin_edges(np.concatenate(sides), BINS, limits)
    first, second = (np.histogram(side, edges)[0].tolist() for side in sides)
    return list(map(Bin, edges[:-1].tolist(), edges[1:].tolist(), first, second))


def _functions(x: Floats, nominal: bool) -> Floats:
    """(n, k): the values, or the indicators of the commonest levels."""
    if not nominal:
        return x[:, None]
    levels, counts = np.unique(x, return_counts=True)
    return 1.0 * np.equal.outer(x, levels[np.argsort(-counts, kind="stable")[:50]])


def _differences(x: Floats, arms: list[Floats], contrast: Floats) -> Floats:
    """(2, k): over the root of the two arms' mean variance, as in Austin (2009)."""
    shares = [arm / (arm.sum() or 1.0) for arm in arms]
    first, second = (share @ x for share in shares)
    variances = shares[0] @ (x - first) ** 2 + shares[1] @ (x - second) ** 2
    spread = np.sqrt(variances / 2)
    spread = np.where(spread > 1e-6 * x.std(axis=0), spread, x.std(axis=0) + 1e-300)
    return np.array([second - first, contrast @ (x - (first + second) / 2)]) / spread


def _correlations(x: Floats, t: Floats, s: Floats) -> Floats:
    """(k,), weighted."""
    shares = s / (s.sum() or 1.0)
    x = x - shares @ x
    t = t - shares @ t
    return (shares * t) @ x / (np.sqrt((shares @ t**2) * (shares @ x**2)) + 1e-300)
