"""Cross-fitted predictions from a stack of scikit-learn's ridge and logistic regressions.

Each row is predicted by fits that left its fold out (Chernozhukov et al., 2018). The stack's
weights are non-negative least squares on those predictions (Breiman, 1996).
"""

import warnings

import numpy as np
from scipy.optimize import nnls
from scipy.special import chdtri
from sklearn import config_context
from sklearn.linear_model import LogisticRegression, Ridge

from losam.base.arrays import Bools, Floats, Ints
from losam.effects.nuisance.features import Dictionary

FOLDS = 5
# A feature's scale sets its penalty, as every learner's is 1.
SMOOTH, SHARP, PRODUCT = 0.25, 3.0, 0.5  # of all curves; of those that a test picks; of products
LEVEL = 0.003  # of the score test that picks a column's curves, or a product
MOST_PRODUCTS = 40


def cross_fitted(
    dictionary: Dictionary, targets: Floats, folds: Ints, training: Bools | None = None
) -> Floats:
    """The (n, k) targets' conditional means, learnt from the `training` rows or else from all."""
    training = np.ones(len(targets), bool) if training is None else training
    seen = targets[training]
    if not dictionary.lines.size:
        return np.tile(seen.mean(axis=0), (len(targets), 1))
    stack = np.empty((4, *targets.shape))
    with config_context(assume_finite=True, skip_parameter_validation=True):
        for fold in np.unique(folds):
            fit = training & (folds != fold)
            own = _predictions(dictionary, targets, fit if fit.any() else training)
            stack[:, folds == fold] = own[:, folds == fold]
    stack = stack.clip(seen.min(axis=0), seen.max(axis=0))
    blends = []
    for own, y in zip(stack.T, seen.T, strict=True):
        weights = nnls(
            (own[training] - y.mean()) / (y.std() or 1), (y - y.mean()) / (y.std() or 1)
        )[0]
        weights[0] = max(0, 1 - weights[1:].sum())  # the mean takes up what the others leave
        blends.append(own @ weights / weights.sum())
    return np.column_stack(blends)


def _predictions(dictionary: Dictionary, targets: Floats, fit: Bools) -> Floats:
    """(4, n, k), from the `fit` rows: the mean, lines, smooth curves, and what the tests pick."""
    lines, curves, products = dictionary.lines, dictionary.curves, dictionary.products
    mean = np.tile(targets[fit].mean(axis=0), (len(targets), 1))
    straight = _learnt([lines], targets, fit)
    smooth = (
        _learnt([lines, *(SMOOTH * own for own in curves)], targets, fit) if curves else straight
    )
    left = _unit(targets[fit] - straight[fit])
    picked = [SHARP * own for own in curves if _explains(own[fit], left)]
    left = _unit(targets[fit] - smooth[fit]).astype(np.float32)
    candidates = products[fit].T
    scores = (candidates @ left) ** 2 / (candidates**2 @ left**2 + 1e-9)
    best = np.argsort(-(scores := scores.max(axis=1)), kind="stable")[:MOST_PRODUCTS]
    if len(best := best[scores[best] > chdtri(1, LEVEL / left.shape[1])]):
        picked.append(PRODUCT * products[:, best])
    return np.array(
        [mean, straight, smooth, _learnt([lines, *picked], targets, fit) if picked else straight]
    )


def _learnt(blocks: list[Floats], targets: Floats, fit: Bools) -> Floats:
    """(n, k) predictions of a ridge regression, or for one yes/no target a logistic one."""
    X, y = np.hstack(blocks), targets[fit]
    if y.shape[1] > 1 or set(np.unique(y)) != {0, 1}:
        return Ridge(solver="cholesky").fit(X[fit], y).predict(X).reshape(targets.shape)
    with warnings.catch_warnings(action="ignore"):  # a fit that stops early only gets less weight
        model = LogisticRegression(solver="newton-cholesky", tol=1e-3, max_iter=12)
        return model.fit(X[fit], y[:, 0]).predict_proba(X)[:, 1:]


def _unit(residuals: Floats) -> Floats:
    return residuals / (residuals.std(axis=0) + 1e-300)


def _explains(block: Floats, residuals: Floats) -> bool:
    """Whether a score test finds that the block explains any of these residuals."""
    moments = block.T @ residuals
    gains = moments * np.linalg.solve(block.T @ block + 1e-3 * np.eye(len(moments)), moments)
    return bool(gains.sum(axis=0).max() > chdtri(len(moments) - 2, LEVEL / residuals.shape[1]))
