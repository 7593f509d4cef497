"""Simulated questions whose true effect is known. Each is a function of a generator."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit

ROWS = 1500


class Case(NamedTuple):
    """A table with the columns t and y, and the true effect of `change` in t on y."""

    table: pd.DataFrame
    truth: float
    change: tuple[float, float]
    roles: dict[str, list[str]]


def _case(X, t, outcome: Callable, rng: Generator, change=(-0.7, 0.7), risk=False) -> Case:
    """`outcome(t)` is each row's mean outcome, or its risk."""
    y = 1.0 * (rng.random(len(t)) < outcome(t)) if risk else outcome(t) + rng.normal(size=len(t))
    table = pd.DataFrame(X.T).add_prefix("x").assign(t=t, y=y)
    truth = np.mean(outcome(change[1] + 0 * t) - outcome(change[0] + 0 * t))
    return Case(table, float(truth), change, {"before": list(table.columns[:-2])})


def curved_confounders(rng: Generator) -> Case:
    X = rng.normal(size=(8, ROWS))
    t = np.sin(2 * X[0]) + 0.5 * (X[1] ** 2 - 1) + 0.4 * X[2] * X[3] + rng.normal(size=ROWS)
    return _case(X, t, lambda t: t + np.sin(2 * X[0]) + 2 * np.abs(X[1]) + X[2] * X[3], rng)


def faint_confounders(rng: Generator) -> Case:
    X = rng.normal(size=(20, ROWS))
    pull = 0.1 * X.sum(axis=0)
    return _case(X, pull + rng.normal(size=ROWS), lambda t: 0.5 * t + pull, rng)


def yes_no(rng: Generator) -> Case:
    X = rng.normal(size=(5, ROWS))
    t = 1.0 * (rng.random(ROWS) < expit(0.8 * X[0] + np.abs(X[1]) - 1))
    return _case(X, t, lambda t: expit(0.8 * t + X[0] + X[1] ** 2 / 2 - 1), rng, (0, 1), True)


def gaps_in_a_confounder(rng: Generator) -> Case:
    X = rng.normal(size=(4, ROWS))
    case = _case(X, X[0] + rng.normal(size=ROWS), lambda t: t + 2 * X[0] + X[1], rng)
    case.table.loc[rng.random(ROWS) < 0.25, "x0"] = np.nan
    return case


def saturating_effect(rng: Generator) -> Case:
    X = rng.normal(size=(4, ROWS))
    t = 0.7 * X[0] + rng.normal(size=ROWS)
    return _case(X, t, lambda t: 2 * np.tanh(2.5 * t) + X[0] + X[1], rng)


def varying_slope(rng: Generator) -> Case:
    """The cause varies most where its effect is largest, which misleads a constant slope."""
    X = rng.normal(size=(4, ROWS))
    t = 0.5 * X[0] + np.exp(0.4 * X[1]) * rng.normal(size=ROWS)
    return _case(X, t, lambda t: (1 + X[1] + 0.5 * X[0]) * t + X[0], rng)


def varying_treatment(rng: Generator) -> Case:
    X = rng.normal(size=(4, ROWS))
    t = 1.0 * (rng.random(ROWS) < expit(X[0] - 0.5))
    return _case(X, t, lambda t: (1 + X[0] + X[1] ** 2) * t + np.sin(X[0]) + X[2], rng, (0, 1))


def mediator_and_collider(rng: Generator) -> Case:
    confounder, *noise = rng.uniform(-1.7, 1.7, (5, ROWS))
    t = np.sin(2 * confounder) + noise[0]
    mediator = np.tanh(t) + 0.5 * noise[1]
    y = mediator + 0.3 * t + confounder**3 / 3 + noise[2]
    table = pd.DataFrame({"c": confounder, "t": t, "m": mediator, "y": y})
    roles = {"before": ["c"], "after": ["m", "k"]}
    table["k"] = np.abs(y) + t + noise[3]
    return Case(table, 2 * np.tanh(0.7) + 0.42, (-0.7, 0.7), roles)


# Each kind, and whether DoubleML has a model for it: a constant slope, or a yes/no cause.
KINDS = {
    curved_confounders: True,
    faint_confounders: True,
    yes_no: True,
    gaps_in_a_confounder: True,
    saturating_effect: False,
    varying_slope: False,
    varying_treatment: True,
    mediator_and_collider: False,
}
