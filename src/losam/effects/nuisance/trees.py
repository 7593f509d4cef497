"""Gradient-boosted trees, which add steps and interactions to a smooth fit."""

from typing import Any

import numpy as np
from scipy.optimize import nnls
from sklearn.ensemble import HistGradientBoostingRegressor

from losam.base.arrays import Floats
from losam.effects.nuisance.folds import Folds

FIRST_ROUNDS = 12  # of boosting, which show whether trees add anything
MORE_ROUNDS = 60
LEARNING_RATE = 0.2
MAX_LEAVES = 6
BINS = 255  # scikit-learn's most
BASE_FIT_BINS = 16  # of the smooth fit: finer ones would reveal a row's fold
MIN_TRAINING_ROWS = 100
MIN_IMPROVEMENT_Z = 1.5  # of the first rounds' out-of-fold predictions, for them to be kept
MAX_DESIGN_CELLS = 5_000_000  # in one fit, which takes fewer rows if need be


def boosted(inputs: Floats, y: Floats, smooth: Floats, folds: Folds) -> Floats:
    """Return the `smooth` out-of-fold predictions of y, improved by trees on the inputs.

    If a few rounds on its residuals help, many more are run: on those residuals or, where a few
    rounds on y itself do better, on y. A sharp step is easier to fit than a step less a curve.
    Trees on y do not see the smooth fit, or they would blur the step along it, alike for the
    treatment and the outcome.
    """
    if folds.training.sum() < MIN_TRAINING_ROWS:
        return smooth
    X = np.column_stack([*(_binned(x, BINS) for x in inputs.T), _binned(smooth, BASE_FIT_BINS)])
    residuals = y - smooth
    first = _trees(X, residuals, folds, FIRST_ROUNDS)
    if _z(first, residuals, folds) < MIN_IMPROVEMENT_Z:
        return smooth
    columns = X[:, :-1]
    steps = [first, _trees(columns, y, folds, FIRST_ROUNDS) - smooth]
    if _mean_squared_error(
        _stacked(steps[:1], residuals, folds), residuals, folds
    ) < _mean_squared_error(steps[1], residuals, folds):
        steps.append(_trees(X, residuals, folds, MORE_ROUNDS))
    else:
        steps.append(_trees(columns, y, folds, MORE_ROUNDS // 2) - smooth)
    return smooth + _stacked(steps, residuals, folds)


def _trees(X: Any, y: Floats, folds: Folds, rounds: int) -> Floats:
    """Return the out-of-fold predictions after so many rounds."""
    predictions = np.empty(len(y))
    for fitted, held_out in folds.splits(MAX_DESIGN_CELLS // X.shape[1]):
        model = HistGradientBoostingRegressor(
            learning_rate=LEARNING_RATE,
            max_iter=rounds,
            max_leaf_nodes=MAX_LEAVES,
            min_samples_leaf=10,
            early_stopping=False,
            random_state=0,  # it draws only the rows that set its bins, of a very long table
        )
        model.fit(X[fitted], y[fitted], **folds.fit_options(fitted))
        predictions[held_out] = model.predict(X[held_out])
    return predictions


def _binned(x: Floats, bins: int) -> Any:
    """Return x as bin numbers. Each fit would otherwise find the bins again, slowly."""
    cuts = np.unique(x)
    if len(cuts) > bins:
        cuts = np.unique(np.quantile(x, np.linspace(0, 1, bins + 1)[1:], method="higher"))
    return np.searchsorted(cuts, x).astype(np.uint8)


def _z(step: Floats, y: Floats, folds: Folds) -> float:
    """Return the z statistic of the slope of y on the step."""
    moments = (folds.weights * step * y)[folds.training]
    return float(moments.sum() / (np.linalg.norm(moments) or 1.0))


def _mean_squared_error(fit: Floats, y: Floats, folds: Folds) -> float:
    return float(folds.mean((y - fit) ** 2))


def _stacked(steps: list[Floats], y: Floats, folds: Folds) -> Floats:
    """Return the sum of the steps, weighted by non-negative least squares."""
    rows = folds.training
    roots = np.sqrt(folds.weights[rows]) / y[rows].std()
    design = np.column_stack(steps)
    return design @ nnls(design[rows] * roots[:, None], y[rows] * roots)[0]
