"""LoSAM's three parts: a regression, an independence test and a mutual information estimator."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import optional, unknown
from losam.numerics import kci
from losam.numerics.forest import TREES, Forest
from losam.numerics.mi import mutual_information as compiled_mi

Statistic = Callable[[Floats, Floats], float]
Regression = Callable[[Floats, Floats], Floats]

# The paper's own parts.
LIBRARIES: dict[str, Any] = {
    "regressor": "scikit-learn",
    "independence_test": "causal-learn",
    "mutual_information": "npeet",
}

_global_generator = threading.Lock()


@dataclass(frozen=True)
class Parts:
    """The regression, independence test and mutual information that LoSAM is built from."""

    residual: Regression  # of y on the rows of a (q, n) array, in sample
    embed: Callable[[Floats], Any]  # prepares a vector for any number of tests
    p_value: Callable[[Any, Any], float]
    mutual_information: Statistic


def resolve_parts(
    seed: int,
    regressor: Any = "compiled",
    independence_test: str | Statistic = "compiled",
    mutual_information: str | Statistic = "compiled",
) -> Parts:
    """Parts from their names, or from the user's own objects."""
    if independence_test == "compiled":
        test: tuple[Any, Any] = kci.embed, kci.p_value
    else:
        p_value = _statistic("independence_test", independence_test, {"causal-learn": _kci})
        test = np.asarray, p_value
    estimators = {"compiled": partial(compiled_mi, seed=seed), "npeet": partial(_npeet, seed=seed)}
    information = _statistic("mutual_information", mutual_information, estimators)
    return Parts(_regression(regressor, seed), *test, information)


def _regression(regressor: Any, seed: int) -> Regression:
    if isinstance(regressor, str):
        if regressor == "compiled":
            return partial(Forest().residual, seed=seed)
        if regressor != "scikit-learn":
            raise unknown("regressor", regressor, ["compiled", "scikit-learn"])
        regressor = optional("sklearn.ensemble").RandomForestRegressor(
            TREES, max_depth=10, min_samples_split=10, min_samples_leaf=5, max_features="sqrt"
        )
    elif isinstance(regressor, Mapping):  # as a config writes it
        settings = dict(regressor)
        regressor = resolve_name(settings.pop("class"))(**settings)
    if not (hasattr(regressor, "fit") and hasattr(regressor, "predict")):
        raise ValueError(f"regressor must have fit and predict, which {regressor!r} lacks")
    template = optional("sklearn.base").clone(regressor)
    unseeded = [
        name
        for name, value in template.get_params().items()
        if name.split("__")[-1] == "random_state" and value is None
    ]
    return partial(_fitted_residual, template.set_params(**dict.fromkeys(unseeded, seed)))


def _fitted_residual(template: Any, predictors: Floats, y: Floats) -> Floats:
    model = optional("sklearn.base").clone(template).fit(predictors.T.copy(), y.copy())
    return y - np.ravel(model.predict(predictors.T))


def _statistic(name: str, given: str | Statistic, choices: Mapping[str, Statistic]) -> Statistic:
    if not callable(given):
        if not isinstance(given, str) or given not in choices:
            raise unknown(name, given, {"compiled", *choices})
        return choices[given]

    def checked(x: Floats, y: Floats) -> float:
        value = float(given(x.copy(), y.copy()))
        if np.isnan(value):
            raise ValueError(f"{name} returned NaN")
        return value

    return checked


def _kci(x: Floats, y: Floats) -> float:
    test = optional("causallearn.utils.KCI.KCI").KCI_UInd()
    return float(test.compute_pvalue(x[:, None], y[:, None])[0])


def _npeet(x: Floats, y: Floats, seed: int) -> float:
    """npeet jitters from numpy's global generator, so that is seeded and then put back."""
    estimate = optional("npeet_plus").mi
    with _global_generator:
        state = np.random.get_state()  # noqa: NPY002
        np.random.seed(seed)  # noqa: NPY002
        try:
            return float(estimate(x, y))
        finally:
            np.random.set_state(state)  # noqa: NPY002
