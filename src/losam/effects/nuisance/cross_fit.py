"""Cross-fitted conditional means, as in double machine learning (Chernozhukov et al., 2018)."""

from enum import Enum, auto
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import has_fit_parameter

from losam.base.arrays import Floats
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.folds import Folds
from losam.effects.nuisance.smooth import is_binary, smooth_fit
from losam.effects.nuisance.trees import boosted


class DefaultLearner(Enum):
    """The learners that are used if the user gives none."""

    SMOOTH = auto()  # a stack of smooth regressions
    BOOSTED = auto()  # the same, with boosted trees on its residuals


Learner = Any  # one of `DefaultLearner`, or a scikit-learn regressor


def cross_fit(learner: Learner, covariates: Covariates, targets: Floats, folds: Folds) -> Floats:
    """Return the out-of-fold E[targets | covariates], for (n,) or (n, k) targets."""
    Y = targets.reshape(len(targets), -1)
    if not covariates.width and not covariates.indices:
        fitted = np.tile(folds.mean(Y), (len(Y), 1))
    elif isinstance(learner, DefaultLearner):
        fitted = _default_fit(learner, covariates, Y, folds)
    else:
        fitted = np.column_stack([_user_fit(learner, covariates.raw(), y, folds) for y in Y.T])
    if is_binary(Y[folds.training]):
        fitted = fitted.clip(0, 1)
    return fitted.reshape(targets.shape)


def without_trees(learner: Learner) -> Learner:
    """Return a quicker learner, for a fit that matters less. A user's learner is kept."""
    return DefaultLearner.SMOOTH if isinstance(learner, DefaultLearner) else learner


def takes_weights(learner: Learner) -> bool:
    """Return whether a learner's fits can be weighted."""
    if isinstance(learner, DefaultLearner):
        return True
    return has_fit_parameter(
        learner[-1] if isinstance(learner, Pipeline) else learner, "sample_weight"
    )


def checked_learner(learner: Any, seed: int) -> Learner:
    """Return the default learner, or a clone of the user's with its seeds set."""
    if learner is None:
        return DefaultLearner.BOOSTED
    methods = ("fit", "predict", "get_params")
    if isinstance(learner, type) or not all(hasattr(learner, name) for name in methods):
        raise ValueError(f"learner must be a scikit-learn regressor, not {learner!r}")
    if hasattr(learner, "predict_proba") or hasattr(learner, "decision_function"):
        raise ValueError(f"learner must be a regressor, and {learner!r} is a classifier")
    unseeded = [
        name
        for name, value in learner.get_params().items()
        if name.split("__")[-1] == "random_state" and value is None
    ]
    return clone(learner).set_params(**dict.fromkeys(unseeded, seed))


def _default_fit(
    learner: DefaultLearner, covariates: Covariates, Y: Floats, folds: Folds
) -> Floats:
    with config_context(assume_finite=True, skip_parameter_validation=True):
        fitted = smooth_fit(covariates, Y, folds)
        if learner is DefaultLearner.BOOSTED:
            inputs = np.column_stack([covariates.raw(), *covariates.indices])
            for k, y in enumerate(Y.T):
                fitted[:, k] = boosted(inputs, y, fitted[:, k], folds)
    return fitted


def _user_fit(learner: Any, X: Floats, y: Floats, folds: Folds) -> Floats:
    if not X.size:
        return np.full(len(y), folds.mean(y))
    prefix = f"{learner.steps[-1][0]}__" if isinstance(learner, Pipeline) else ""
    predictions = np.empty(len(y))
    for fitted, held_out in folds.splits():
        options = folds.fit_options(fitted) if takes_weights(learner) else {}
        options = {prefix + key: value for key, value in options.items()}
        model = clone(learner).fit(X[fitted], y[fitted], **options)
        predictions[held_out] = np.ravel(model.predict(X[held_out]))
    if not np.isfinite(predictions).all():
        raise ValueError(f"the learner {learner!r} predicted a value that is not finite")
    return predictions
