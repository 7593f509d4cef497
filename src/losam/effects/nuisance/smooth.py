"""A stack (super learner) of ridge or logistic regressions on linear terms, splines and products.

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
SPLINE_SCALE = 0.25  # of every spline basis
SELECTED_SPLINE_SCALE = 3.0  # of the bases that a score test selects
INTERACTION_SCALE = 0.5
ALPHA_TERM_SELECTION = 0.003  # of the score test for a spline basis or an interaction
MIN_ROWS_PER_LINEAR_TERM = 20  # with fewer, a heavily penalised fit joins the stack
MAX_DESIGN_CELLS = 15_000_000  # in one fit's design, which takes fewer rows if need be


def is_binary(targets: Floats) -> bool:
    """Return whether the (n, k) targets are one column of 0 and 1."""
    return targets.shape[1] == 1 and bool(np.all((targets == 0) | (targets == 1)))


def smooth_fit(covariates: Covariates, targets: Floats, folds: Folds) -> Floats:
    """Return the out-of-fold predictions of the (n, k) targets."""
    stack = _Stack(covariates, targets, folds)
    members = None
    for fitted, held_out in folds.splits(MAX_DESIGN_CELLS // stack.width):
        predictions = stack.predictions(fitted, held_out)
        if members is None:
            members = np.empty((len(predictions), *targets.shape))
        members[:, held_out] = predictions
    assert members is not None
    stacked = [_stacked(tried, y, folds) for tried, y in zip(members.T, targets.T, strict=True)]
    return np.column_stack(stacked)


class _Stack:
    """The regressions that compete on one set of targets."""

    def __init__(self, covariates: Covariates, targets: Floats, folds: Folds) -> None:
        self._targets = targets
        self._folds = folds
        self._is_binary = is_binary(targets[folds.training])
        indices = [index[:, None] for index in covariates.indices]
        self._linear_terms = [covariates.linear_terms(), *indices]
        self._compressed = [covariates.compressed(), *indices]
        self._splines = covariates.splines()
        self._splines += [c for x in covariates.indices if (c := Features(x).splines).size]
        self._products = covariates.products()
        self._is_high_dimensional = (
            covariates.width * MIN_ROWS_PER_LINEAR_TERM > folds.training.sum()
        )
        self.width = sum(block.shape[1] for block in (*self._linear_terms, *self._splines))

    def predictions(self, fitted: Ints, held_out: Ints) -> list[Floats]:
        """Return each member's predictions for the `held_out` rows."""
        rows = np.r_[fitted, held_out]
        y = self._targets[fitted]

        def member(*parts: tuple[list[Floats], float]) -> Floats:
            blocks = [scale * block[rows] for part, scale in parts for block in part]
            return self._regression(np.hstack(blocks, dtype=float), fitted)

        linear = member((self._linear_terms, 1))
        additive = (
            member((self._compressed, 1), (self._splines, SPLINE_SCALE))
            if self._splines
            else linear
        )
        residuals = _standardised(y - linear[: len(y)])
        splines = [block for block in self._splines if _explains(block[fitted], residuals)]
        products = self._selected_interactions(fitted, _standardised(y - additive[: len(y)]))
        selected = linear
        if splines or products.size:
            selected = member(
                (self._linear_terms, 1),
                (splines, SELECTED_SPLINE_SCALE),
                ([products], INTERACTION_SCALE),
            )
        members = [linear, additive, selected]
        if self._is_high_dimensional:
            members.append(member((self._compressed, len(y) ** -0.5)))
        return [predictions[len(y) :] for predictions in members]

    def _regression(self, X: Floats, fitted: Ints) -> Floats:
        """Fit on the first rows of X, which are the `fitted` ones, and predict all its rows."""
        y = self._targets[fitted]
        options = self._folds.fit_options(fitted)
        if not np.ptp(y, axis=0).any():
            return np.tile(y[0], (len(X), 1))
        if not self._is_binary:
            ridge = Ridge(solver="cholesky").fit(X[: len(y)], y, **options)
            return ridge.predict(X).reshape(len(X), -1)
        with warnings.catch_warnings(action="ignore"):  # a fit that stops early gets less weight
            logistic = LogisticRegression(solver="newton-cholesky", tol=1e-3, max_iter=12)
            return logistic.fit(X[: len(y)], y[:, 0], **options).predict_proba(X)[:, 1:]

    def _selected_interactions(self, fitted: Ints, residuals: Floats) -> Floats:
        """Return the interactions that a score test finds in these residuals."""
        products = self._products[fitted].T
        scores = (products @ residuals) ** 2 / (products**2 @ residuals**2 + 1e-9)
        return self._products[
            :, scores.max(axis=1) > chdtri(1, ALPHA_TERM_SELECTION / residuals.shape[1])
        ]


def _stacked(members: Floats, y: Floats, folds: Folds) -> Floats:
    """Return the best combination of the (n, m) predictions of y, and of its mean."""
    mean = folds.mean(y)
    rows = folds.training
    sd = y[rows].std()
    if not sd:
        return np.full(len(y), mean)
    roots = np.sqrt(folds.weights[rows]) / sd
    weights = nnls((members[rows] - mean) * roots[:, None], (y[rows] - mean) * roots)[0]
    return mean + (members - mean) @ weights / max(weights.sum(), 1)


def _standardised(residuals: Floats) -> Floats:
    sd = residuals.std(axis=0)
    return residuals / np.where(sd > 0, sd, np.inf)


def _explains(block: Any, residuals: Floats) -> bool:
    """Return whether a score test finds that a spline basis explains these residuals."""
    block = block.astype(float)
    moments = block.T @ residuals
    gains = moments * np.linalg.solve(block.T @ block + 1e-3 * np.eye(len(moments)), moments)
    return bool(
        gains.sum(axis=0).max()
        > chdtri(len(moments) - 2, ALPHA_TERM_SELECTION / residuals.shape[1])
    )
