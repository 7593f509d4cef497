"""How alike the compared rows are in each adjusted column, before and after the weighting."""

import numpy as np

from losam.base.arrays import Floats
from losam.effects.designs.base import Fit
from losam.effects.record import Balance


def balance_rows(fit: Fit) -> list[Balance]:
    """Standardised differences, or for a number correlations. A category has its worst level's."""
    data = fit.data
    if not fit.adjusted:
        return []
    s = data.weights * data.observed
    arms, contrast = fit.design.arms(fit)
    rows = []
    for k in sorted(fit.adjusted):
        x = data.column(k)
        seen = ~np.isnan(x)
        functions = _functions(x[seen], data.table.sheet.fields[k].nominal)
        if arms:
            values = _differences(
                functions, [arm[seen] for arm in arms], contrast[seen] / seen.sum()
            )
        else:
            causes = np.nan_to_num(data.treatment), contrast
            values = np.array([_correlations(functions, t[seen], s[seen]) for t in causes])
        if functions.shape[1] > 1:
            values = np.abs(values)
        rows.append(Balance(data.table.names[k], *values.max(axis=1).tolist()))
    return rows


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
