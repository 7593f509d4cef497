"""Simulated questions whose true effect is known. Each is a function of a generator."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit

ROWS = 1500
NO_YES = (0, 1)


class Case(NamedTuple):
    """A table with the columns t and y, the true effect, and the keywords that ask for it."""

    table: pd.DataFrame
    truth: float
    keywords: dict[str, Any]
    group: str | None = None  # of the column `by`, if the truth is of one


def case_of(X, t, outcome: Callable, rng: Generator, change=(-0.7, 0.7), risk=False) -> Case:
    """`outcome(t)` is each row's mean outcome, or its risk. X holds the confounders."""
    y = coin(rng, outcome(t)) if risk else outcome(t) + rng.normal(size=len(t))
    table = pd.DataFrame({f"x{k}": x for k, x in enumerate(X)} | {"t": t, "y": y})
    truth = np.mean(outcome(change[1] + 0 * t) - outcome(change[0] + 0 * t))
    return Case(table, float(truth), {"before": list(table.columns[:-2]), "change": change})


def coin(rng: Generator, chance: np.ndarray) -> np.ndarray:
    return (rng.random(len(chance)) < chance).astype(float)


def asked(case: Case, columns: dict | None = None, **keywords: Any) -> Case:
    """The case with more columns and keywords."""
    table = case.table.assign(**columns or {})
    return case._replace(table=table, keywords=case.keywords | keywords)


# Curves and slopes


def curved_confounders(rng: Generator) -> Case:
    X = rng.normal(size=(8, ROWS))
    t = np.sin(2 * X[0]) + 0.5 * (X[1] ** 2 - 1) + 0.4 * X[2] * X[3] + rng.normal(size=ROWS)
    return case_of(X, t, lambda t: t + np.sin(2 * X[0]) + 2 * np.abs(X[1]) + X[2] * X[3], rng)


def faint_confounders(rng: Generator) -> Case:
    X = rng.normal(size=(20, ROWS))
    pull = 0.1 * X.sum(axis=0)
    return case_of(X, pull + rng.normal(size=ROWS), lambda t: 0.5 * t + pull, rng)


def faint_confounders_of_a_treatment(rng: Generator) -> Case:
    X = rng.normal(size=(40, 600))
    pull = 0.15 * X.sum(axis=0)
    return case_of(X, coin(rng, expit(pull)), lambda t: 0.5 * t + pull, rng, NO_YES)


def yes_no(rng: Generator) -> Case:
    X = rng.normal(size=(5, ROWS))
    t = coin(rng, expit(0.8 * X[0] + np.abs(X[1]) - 1))
    return case_of(X, t, lambda t: expit(0.8 * t + X[0] + X[1] ** 2 / 2 - 1), rng, NO_YES, True)


def saturating_effect(rng: Generator) -> Case:
    X = rng.normal(size=(4, ROWS))
    t = 0.7 * X[0] + rng.normal(size=ROWS)
    return case_of(X, t, lambda t: 2 * np.tanh(2.5 * t) + X[0] + X[1], rng)


def varying_slope(rng: Generator) -> Case:
    """The cause varies most where its effect is largest, which misleads a constant slope."""
    X = rng.normal(size=(4, ROWS))
    t = 0.5 * X[0] + np.exp(0.4 * X[1]) * rng.normal(size=ROWS)
    return case_of(X, t, lambda t: (1 + X[1] + 0.5 * X[0]) * t + X[0], rng)


def varying_treatment(rng: Generator) -> Case:
    X = rng.normal(size=(4, ROWS))
    t = coin(rng, expit(X[0] - 0.5))
    return case_of(X, t, lambda t: (1 + X[0] + X[1] ** 2) * t + np.sin(X[0]) + X[2], rng, NO_YES)


def mediator_and_collider(rng: Generator) -> Case:
    confounder, *noise = rng.uniform(-1.7, 1.7, (5, ROWS))
    t = np.sin(2 * confounder) + noise[0]
    mediator = np.tanh(t) + 0.5 * noise[1]
    y = mediator + 0.3 * t + confounder**3 / 3 + noise[2]
    table = pd.DataFrame({"c": confounder, "t": t, "m": mediator, "y": y})
    table["k"] = np.abs(y) + t + noise[3]
    keywords = {"before": ["c"], "after": ["m", "k"], "change": (-0.7, 0.7)}
    return Case(table, 2 * np.tanh(0.7) + 0.42, keywords)


def demand_as_a_product(rng: Generator) -> Case:
    X = rng.normal(size=(2, ROWS))
    price = np.exp(0.5 * X[0] + 0.5 * rng.normal(size=ROWS))

    def demand(price: np.ndarray) -> np.ndarray:
        return np.exp(2 + 0.7 * X[0] + 0.4 * X[1]) / price

    return asked(case_of(X, price, demand, rng, (0.6, 1.7)), {"y": rng.poisson(demand(price))})


def risk_of_a_dose(rng: Generator) -> Case:
    X = rng.normal(size=(3, ROWS))
    t = 0.8 * X[0] + rng.normal(size=ROWS)
    return case_of(X, t, lambda t: expit(0.8 * t + X[0] + X[1] - 1.5), rng, risk=True)


# Confounders of other kinds


def many_levels(rng: Generator) -> Case:
    product = rng.integers(150, size=ROWS)
    quality = rng.normal(size=150)[product]
    season = rng.normal(size=ROWS)
    t = quality + 0.3 * season + 0.6 * rng.normal(size=ROWS)
    names = [f"p{k}" for k in product]
    return case_of([names, season], t, lambda t: 2.5 * quality + season - t, rng)


def many_levels_and_a_treatment(rng: Generator) -> Case:
    clinic = rng.integers(300, size=ROWS)
    level = rng.normal(size=300)[clinic]
    age = rng.normal(size=ROWS)
    t = coin(rng, expit(level + 0.5 * age))
    return case_of([clinic, age], t, lambda t: t + 2 * level + age**2, rng, NO_YES)


def integer_codes(rng: Generator) -> Case:
    region = rng.integers(30, size=ROWS)
    level = rng.normal(size=30)[region]
    age = rng.normal(size=ROWS)
    t = coin(rng, expit(level + 0.3 * age))
    return case_of([region, age], t, lambda t: t + 1.5 * level + age, rng, NO_YES)


def dates(rng: Generator) -> Case:
    day = rng.integers(1000, size=ROWS)
    pull = day / 400 - 1.5 + np.sin(2 * np.pi * day / 365) + (day % 7 >= 5)
    when = (pd.Timestamp("2020-01-06") + pd.to_timedelta(day, "D")).strftime("%Y-%m-%d")
    return case_of([when], coin(rng, expit(pull)), lambda t: t + 2 * pull, rng, NO_YES)


def step(rng: Generator) -> Case:
    age = rng.integers(40, 90, ROWS)
    t = coin(rng, np.where(age >= 65, 0.85, 0.25))
    return case_of([age], t, lambda t: 3.0 * (age >= 65) + 0.02 * age + 0 * t, rng, NO_YES)


def three_flags(rng: Generator) -> Case:
    X = rng.integers(2, size=(3, ROWS))
    every = X.all(axis=0)
    t = coin(rng, np.where(every, 0.85, 0.25))
    return case_of(X, t, lambda t: 3.0 * every + 0 * t, rng, NO_YES)


def joint_condition_on_a_dose(rng: Generator) -> Case:
    X = rng.normal(size=(6, ROWS))
    both = (X[0] > 0.3) & (X[1] < 0)
    return case_of(X, 1.5 * both + rng.normal(size=ROWS), lambda t: 0.5 * t + 2 * both, rng)


def skewed_confounder(rng: Generator) -> Case:
    income = rng.lognormal(size=1000)
    t = coin(rng, expit(np.log(income)))
    return case_of([income], t, lambda t: t + 3 * income, rng, NO_YES)


# Gaps


def gaps_in_a_confounder(rng: Generator) -> Case:
    X = rng.normal(size=(4, ROWS))
    case = case_of(X, X[0] + rng.normal(size=ROWS), lambda t: t + 2 * X[0] + X[1], rng)
    case.table.loc[rng.random(ROWS) < 0.25, "x0"] = np.nan
    return case


def missing_by_arm(rng: Generator) -> Case:
    X = rng.normal(size=(1, ROWS))
    t = coin(rng, expit(X[0]))
    case = case_of(X, t, lambda t: t * (1 + X[0]) + X[0], rng, NO_YES)
    return asked(case, {"x0": np.where(rng.random(ROWS) < 0.5 - 0.45 * t, np.nan, X[0])})


def dropout(rng: Generator) -> Case:
    """The frail gain most, and lack the outcome most."""
    X = rng.normal(size=(2, ROWS))
    t = coin(rng, expit(0.5 * X[0]))
    case = case_of(X, t, lambda t: (1 + X[0]) * t - X[0] + X[1], rng, NO_YES)
    case.table.loc[rng.random(ROWS) < expit(1.5 * X[0] - 1), "y"] = np.nan
    return case


def test_of_the_sick(rng: Generator) -> Case:
    """The test sways the treatment where it was taken, and the sick gain least."""
    sickness, lab = rng.normal(size=(2, 3000))
    taken = rng.random(3000) < expit(1.5 * sickness - 1.2)
    t = coin(rng, expit(0.5 * sickness + lab * taken))
    X = [sickness, np.where(taken, lab, np.nan)]
    return case_of(X, t, lambda t: (1 - sickness) * t - sickness + lab, rng, NO_YES)


# Few events, and units


def rare_events(rng: Generator) -> Case:
    age = rng.normal(size=1000)
    t = coin(rng, expit(0.4 * age - 3))
    return case_of([age], t, lambda t: expit(0.4 * age - 4 + 0 * t), rng, NO_YES, True)


def _clustered(rng: Generator, school: np.ndarray, treated: np.ndarray) -> Case:
    shared = 0.5 * rng.normal(size=len(treated))[school]
    age = rng.normal(size=len(school))
    case = case_of([age], 1.0 * treated[school], lambda t: t + shared + age, rng, NO_YES)
    return asked(case, {"school": school}, unit="school")


def one_giant_cluster(rng: Generator) -> Case:
    school = np.repeat(range(40), [900, *[15] * 39])
    return _clustered(rng, school, rng.permutation(40) < 20)


def one_treated_cluster(rng: Generator) -> Case:
    return _clustered(rng, np.arange(ROWS) // 50, np.arange(30) == 0)


def masked_panel(rng: Generator) -> Case:
    """A measured trait of the units hides one that is not measured."""
    shop = np.arange(1600) // 8
    size, hidden = rng.normal(size=(2, 200))[:, shop]
    t = size + hidden + rng.normal(size=1600)
    case = case_of([size], t, lambda t: t + hidden - size, rng)
    return asked(case, {"shop": shop}, unit="shop")


def treatment_within_units(rng: Generator) -> Case:
    person = np.arange(ROWS) // 5
    level = rng.normal(size=300)[person]
    x = rng.normal(size=ROWS)
    t = coin(rng, expit(level + np.abs(x) - 1))
    case = case_of([x], t, lambda t: (1 + x) * t + 2 * level + x**2, rng, NO_YES)
    return asked(case, {"person": person}, unit="person")


KINDS = [
    *(curved_confounders, faint_confounders, faint_confounders_of_a_treatment, yes_no),
    *(saturating_effect, varying_slope, varying_treatment, mediator_and_collider),
    *(demand_as_a_product, risk_of_a_dose, many_levels, many_levels_and_a_treatment),
    *(integer_codes, dates, step, three_flags, joint_condition_on_a_dose, skewed_confounder),
    *(gaps_in_a_confounder, missing_by_arm, dropout, test_of_the_sick, rare_events),
    *(one_giant_cluster, one_treated_cluster, masked_panel, treatment_within_units),
]
