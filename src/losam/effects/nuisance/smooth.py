"""A stack of scikit-learn's ridge and logistic regressions on lines, splines and products.

The stack's weights are non-negative least squares on the out-of-fold predictions (Breiman, 1996).
"""

import warnings
from typing import Any

import numpy as np
from scipy.optimize import nnls
from scipy.special import chdtri
from sklearn.linear_model import LogisticRegression, Ridge

from losam.base.arrays import Floats, Ints
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.features import Features
from losam.effects.nuisance.folds import Folds

# A feature's scale sets its penalty, as every regression's is 1.
SPLINE_SCALE = 0.25  # of all the curves
SELECTED_SPLINE_SCALE = 3.0  # of those that a test picks
INTERACTION_SCALE = 0.5
ALPHA_TERM_SELECTION = 0.003  # of the score test that picks a column's curves, or a product
MIN_ROWS_PER_LINEAR_TERM = 20  # under which the lines are also tried with a heavy penalty
MAX_DESIGN_CELLS = 15_000_000  # in one fit's design, which takes fewer rows if need be


def is_yes_no(targets: Floats) -> bool:
    """Whether the (n, k) targets are one column of 0 and 1."""
    return targets.shape[1] == 1 and bool(np.all((targets == 0) | (targets == 1)))


def smooth_fit(covariates: Covariates, targets: Floats, folds: Folds) -> Floats:
    """The out-of-fold predictions of the (n, k) targets."""
    stack = _Stack(covariates, targets, folds)
    members = None
    for fitted, held_out in folds.splits(MAX_DESIGN_CELLS // stack.width):
        predictions = stack.predictions(fitted, held_out)
        if members is None:
            members = np.empty((len(predictions), *targets.shape))
        members[:, held_out] = predictions
    assert members is not None
    blends = [_blend(tried, y, folds) for tried, y in zip(members.T, targets.T, strict=True)]
    return np.column_stack(blends)


class _Stack:
    """The regressions that compete on one set of targets."""

    def __init__(self, covariates: Covariates, targets: Floats, folds: Folds) -> None:
        self._targets = targets
        self._folds = folds
        self._yes_no = is_yes_no(targets[folds.training])
        indices = [index[:, None] for index in covariates.indices]
        self._lines = [covariates.lines(), *indices]
        self._eased = [covariates.eased(), *indices]
        self._curves = covariates.curves()
        self._curves += [c for x in covariates.indices if (c := Features(x).curves).size]
        self._products = covariates.products()
        self._crowded = covariates.width * MIN_ROWS_PER_LINEAR_TERM > folds.training.sum()
        self.width = sum(block.shape[1] for block in (*self._lines, *self._curves))

    def predictions(self, fitted: Ints, held_out: Ints) -> list[Floats]:
        """Each member's predictions for the `held_out` rows."""
        rows = np.r_[fitted, held_out]
        y = self._targets[fitted]

        def member(*parts: tuple[list[Floats], float]) -> Floats:
            blocks = [scale * block[rows] for part, scale in parts for block in part]
            return self._regression(np.hstack(blocks, dtype=float), fitted)

        straight = member((self._lines, 1))
        smooth = (
            member((self._eased, 1), (self._curves, SPLINE_SCALE)) if self._curves else straight
        )
        left = _unit(y - straight[: len(y)])
        curves = [block for block in self._curves if _explains(block[fitted], left)]
        products = self._telling_products(fitted, _unit(y - smooth[: len(y)]))
        picked = straight
        if curves or products.size:
            picked = member(
                (self._lines, 1), (curves, SELECTED_SPLINE_SCALE), ([products], INTERACTION_SCALE)
            )
        members = [straight, smooth, picked]
        if self._crowded:
            members.append(member((self._eased, len(y) ** -0.5)))
        return [predictions[len(y) :] for predictions in members]

    def _regression(self, X: Floats, fitted: Ints) -> Floats:
        """Predictions for all the rows of X, from its first rows, which are the `fitted` ones."""
        y = self._targets[fitted]
        options = self._folds.fit_options(fitted)
        if not np.ptp(y, axis=0).any():
            return np.tile(y[0], (len(X), 1))
        if not self._yes_no:
            ridge = Ridge(solver="cholesky").fit(X[: len(y)], y, **options)
            return ridge.predict(X).reshape(len(X), -1)
        with warnings.catch_warnings(action="ignore"):  # a fit that stops early gets less weight
            logistic = LogisticRegression(solver="newton-cholesky", tol=1e-3, max_iter=12)
            return logistic.fit(X[: len(y)], y[:, 0], **options).predict_proba(X)[:, 1:]

    def _telling_products(self, fitted: Ints, residuals: Floats) -> Floats:
        """The products of two columns that a score test finds in these residuals."""
        products = self._products[fitted].T
        scores = (products @ residuals) ** 2 / (products**2 @ residuals**2 + 1e-9)
        return self._products[
            :, scores.max(axis=1) > chdtri(1, ALPHA_TERM_SELECTION / residuals.shape[1])
        ]


def _blend(members: Floats, y: Floats, folds: Folds) -> Floats:
    """The best blend of the (n, m) predictions of y. Its mean takes up the weight that is left."""
    mean = folds.mean(y)
    rows = folds.training
    spread = y[rows].std()
    if not spread:
        return np.full(len(y), mean)
    roots = np.sqrt(folds.weights[rows]) / spread
    weights = nnls((members[rows] - mean) * roots[:, None], (y[rows] - mean) * roots)[0]
    return mean + (members - mean) @ weights / max(weights.sum(), 1)


def _unit(residuals: Floats) -> Floats:
    spread = residuals.std(axis=0)
    return residuals / np.where(spread > 0, spread, np.inf)


def _explains(block: Any, residuals: Floats) -> bool:
    """Whether a score test finds that a block of splines explains any of these residuals."""
    block = block.astype(float)
    moments = block.T @ residuals
    gains = moments * np.linalg.solve(block.T @ block + 1e-3 * np.eye(len(moments)), moments)
    return bool(
        gains.sum(axis=0).max()
        > chdtri(len(moments) - 2, ALPHA_TERM_SELECTION / residuals.shape[1])
    )
