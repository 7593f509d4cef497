"""Covariate balance, before and after weighting."""

import numpy as np

from losam.base.arrays import Floats
from losam.effects.designs.base import Fit
from losam.effects.record import Balance


def balance_rows(fit: Fit) -> list[Balance]:
    """Return standardised mean differences or correlations. A category has its worst level's."""
    data = fit.data
    weighting = fit.design.arms(fit)
    if not fit.adjusted or weighting is None:
        return []
    s = data.weights * data.observed
    arms, contrast = weighting
    rows = []
    for k in sorted(fit.adjusted):
        x = data.column(k)
        observed = ~np.isnan(x)
        functions = _functions(x[observed], data.table.sheet.fields[k].nominal)
        if arms:
            values = _differences(
                functions, [arm[observed] for arm in arms], contrast[observed] / observed.sum()
            )
        else:
            causes = np.nan_to_num(data.treatment), contrast
            values = np.array([_correlations(functions, t[observed], s[observed]) for t in causes])
        if functions.shape[1] > 1:
            values = np.abs(values)
        rows.append(Balance(data.table.names[k], *values.max(axis=1).tolist()))
    return rows


def _functions(x: Floats, nominal: bool) -> Floats:
    """Return the (n, k) values, or indicators of the commonest levels."""
    if not nominal:
        return x[:, None]
    levels, counts = np.unique(x, return_counts=True)
    return 1.0 * np.equal.outer(x, levels[np.argsort(-counts, kind="stable")[:50]])


def _differences(x: Floats, arms: list[Floats], contrast: Floats) -> Floats:
    """Return the (2, k) differences over the pooled standard deviation (Austin, 2009)."""
    shares = [arm / (arm.sum() or 1.0) for arm in arms]
    first, second = (share @ x for share in shares)
    variances = shares[0] @ (x - first) ** 2 + shares[1] @ (x - second) ** 2
    sd = np.sqrt(variances / 2)
    sd = np.where(sd > 1e-6 * x.std(axis=0), sd, x.std(axis=0) + 1e-300)
    return np.array([second - first, contrast @ (x - (first + second) / 2)]) / sd


def _correlations(x: Floats, t: Floats, s: Floats) -> Floats:
    """Return the weighted correlation of t with each of the k columns of x."""
    shares = s / (s.sum() or 1.0)
    x = x - shares @ x
    t = t - shares @ t
    return (shares * t) @ x / (np.sqrt((shares @ t**2) * (shares @ x**2)) + 1e-300)
