"""Simulated trials, surveys, follow-up and panels, whose true effect is known."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from effect_cases import NO_YES, ROWS, Case, asked, case_of, coin
from numpy.random import Generator
from scipy.special import expit, logit

POPULATION = 300_000  # that a survey is drawn from
HORIZON = 24

# Ratios and groups


def _risks(rng: Generator, scale: str, base: float, rows: int = ROWS) -> Case:
    X = rng.normal(size=(3, rows))
    t = coin(rng, expit(0.7 * X[0] - 0.3))

    def risk(t):
        return expit(base - 0.6 * t + X[0] + 0.4 * X[1])

    link = np.log if scale == "ratio" else logit
    truth = np.exp(link(risk(1).mean()) - link(risk(0).mean()))
    return asked(case_of(X, t, risk, rng, NO_YES, risk=True), scale=scale)._replace(truth=truth)


def risk_ratio(rng: Generator) -> Case:
    return _risks(rng, "ratio", -1)


def ratio_of_rare_risks(rng: Generator) -> Case:
    return _risks(rng, "ratio", -4, rows=600)


def odds_ratio(rng: Generator) -> Case:
    return _risks(rng, "odds-ratio", 0)


def ratio_of_counts(rng: Generator) -> Case:
    X = rng.normal(size=(3, ROWS))
    t = 0.6 * X[0] + rng.normal(size=ROWS)
    case = case_of(X, t, lambda t: t, rng, (0, 1))
    y = rng.poisson(np.exp(0.5 + 0.3 * t + 0.5 * X[0] + 0.3 * X[1]))
    return asked(case, {"y": y}, scale="ratio")._replace(truth=np.exp(0.3))


def subgroup(rng: Generator) -> Case:
    X = rng.normal(size=(2, ROWS))
    woman = rng.random(ROWS) < 0.3
    t = coin(rng, expit(X[0] * (2 * woman - 1)))
    case = case_of(X, t, lambda t: (0.5 + woman) * t + X[0] + X[1] * woman, rng, NO_YES)
    case = asked(case, {"sex": np.where(woman, "women", "men")}, by="sex")
    return case._replace(truth=1.5, group="women")


# Surveys


def _sampled(rng: Generator, population: Case, chance: np.ndarray) -> Case:
    chance = np.minimum(chance * ROWS / chance.sum(), 1)
    case = asked(population, {"weight": 1 / chance}, weights="weight")
    return case._replace(table=case.table[rng.random(len(chance)) < chance])


def survey(rng: Generator) -> Case:
    """Those who gain least are sampled most, by a trait that the table lacks."""
    *X, hidden = rng.normal(size=(3, POPULATION))
    t = coin(rng, expit(0.8 * X[0]))
    population = case_of(X, t, lambda t: (1 + hidden) * t + X[0] + X[1], rng, NO_YES)
    return _sampled(rng, population, np.exp(-0.6 * hidden + 0.3 * X[0]))


def survey_of_a_dose(rng: Generator) -> Case:
    *X, hidden = rng.normal(size=(3, POPULATION))
    t = 0.7 * X[0] + rng.normal(size=POPULATION)
    population = case_of(X, t, lambda t: (1 + 0.5 * hidden) * t + X[0] + X[1], rng)
    return _sampled(rng, population, np.exp(-0.6 * hidden))


def case_control(rng: Generator) -> Case:
    population = _risks(rng, "ratio", -5, POPULATION)
    ill = population.table["y"].to_numpy()
    return _sampled(rng, population, np.where(ill, 1 / ill.mean(), 1))


def clustered_survey(rng: Generator) -> Case:
    """Towns differ in their effects, and half of them were sampled at a quarter of the rate."""
    town = np.arange(ROWS) // 15
    rare = rng.random(100)[town] < 0.5
    level, gain = rng.normal(size=(2, 100))[:, town]
    X = rng.normal(size=(2, ROWS))
    t = coin(rng, expit(0.8 * X[0]))
    case = case_of(X, t, lambda t: (rare + 0.5 * gain) * t + X[0] + level, rng, NO_YES)
    case = asked(case, {"town": town, "weight": 1 + 3 * rare}, unit="town", weights="weight")
    return case._replace(truth=0.8)


# Trials


def trial(rng: Generator) -> Case:
    X = rng.normal(size=(10, 200))
    t = rng.permutation(200) % 2
    case = case_of(X, t, lambda t: 0.5 * t + X[0] + 0.5 * X[1], rng, NO_YES)
    return asked(case, {"later": case.table["y"] + rng.normal(size=200)}, randomised=True)


def small_trial_of_a_risk(rng: Generator) -> Case:
    X = rng.normal(size=(6, 60))
    t = rng.permutation(60) % 2
    case = case_of(X, t, lambda t: expit(t + X[0] - 1), rng, NO_YES, risk=True)
    return asked(case, randomised=True)


def cluster_trial(rng: Generator) -> Case:
    school = np.repeat(range(24), rng.integers(15, 60, 24))
    shared, wealth = rng.normal(size=(2, 24))[:, school]
    X = [wealth, rng.normal(size=len(school))]
    t = (rng.permutation(24) % 2)[school]
    case = case_of(X, t, lambda t: 0.5 * t + 0.5 * shared + 0.5 * wealth + X[1], rng, NO_YES)
    return asked(case, {"school": school}, unit="school", randomised=True)


# Follow-up


def followed(rng: Generator, X, t, rate: Callable, loss: np.ndarray, change=NO_YES) -> Case:
    """The event's cumulative hazard by a time u is rate(t) (u / HORIZON)^1.5."""
    event = HORIZON * (rng.exponential(size=len(t)) / rate(t)) ** (1 / 1.5)
    lost = np.minimum(HORIZON * rng.exponential(size=len(t)) / loss, 36)
    case = case_of(X, t, lambda t: -np.expm1(-rate(t)), rng, change)
    columns = {"y": 1 * (event <= lost), "months": np.minimum(event, lost)}
    return asked(case, columns, duration="months", horizon=HORIZON)


def censored(rng: Generator, rows: int = ROWS) -> Case:
    """The frail leave early, above all if they are treated."""
    X = rng.normal(size=(3, rows))
    t = coin(rng, expit(0.6 * X[0]))
    loss = 0.4 * np.exp(0.5 * t + (0.3 + 0.4 * t) * X[0])
    return followed(rng, X, t, lambda t: 0.6 * np.exp(0.8 * X[0] + 0.3 * X[1] - 0.6 * t), loss)


def censored_dose(rng: Generator) -> Case:
    X = rng.normal(size=(3, ROWS))
    t = 0.6 * X[0] + rng.normal(size=ROWS)
    loss = 0.5 * np.exp(0.3 * t + 0.4 * np.abs(X[1]) - 0.3)
    return followed(
        rng, X, t, lambda t: 0.4 * np.exp(0.5 * X[0] + np.abs(X[1]) - 0.4 * t), loss, (-0.7, 0.7)
    )


def censored_trial(rng: Generator) -> Case:
    X = rng.normal(size=(3, 400))
    t = rng.permutation(400) % 2
    case = followed(rng, X, t, lambda t: 0.6 * np.exp(X[0] - 0.6 * t), 0.6 * np.exp(0.5 * X[0]))
    return asked(case, {"months": np.ceil(case.table["months"] * 30) / 30}, randomised=True)


def censored_survey(rng: Generator) -> Case:
    population = censored(rng, POPULATION)
    return _sampled(rng, population, 1 + 2 * population.table["y"].to_numpy())


# Panels


def _policy(rng: Generator, adoption: np.ndarray, x=0.0, steps: int = 10, holes: float = 0) -> Case:
    """The effect grows, noise persists, and x sets each unit's trend."""
    units = len(adoption)
    since = np.arange(steps) - adoption[:, None]
    noise = rng.normal(size=(units, steps))
    for step in range(1, steps):
        noise[:, step] += 0.6 * noise[:, step - 1]
    effect = (since >= 0) * (0.5 + 0.3 * since)
    x = np.broadcast_to(x, units)[:, None]
    levels = 3 * rng.normal(size=(units, 1)) + (adoption[:, None] < steps)
    y = effect + levels + rng.normal(size=steps) + 0.3 * x * np.arange(steps) + noise
    firm, year = np.indices(y.shape)
    columns = {"firm": firm, "year": 2010 + year, "x": x + 0 * y, "t": 1 * (since >= 0), "y": y}
    table = pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})
    table = table[rng.random(len(table)) >= holes]
    keywords = {"unit": "firm", "time": "year", "before": ["x"] if x.any() else []}
    return Case(table, effect[since >= 0].mean(), keywords)


def staggered(rng: Generator) -> Case:
    return _policy(rng, rng.choice([3, 5, 7, 99], 150))


def staggered_with_trends(rng: Generator) -> Case:
    x = rng.normal(size=300)
    return _policy(rng, np.where(coin(rng, expit(0.7 * x)), rng.choice([3, 6], 300), 99), x)


def staggered_with_holes(rng: Generator) -> Case:
    return _policy(rng, rng.choice([3, 5, 7, 99], 150), holes=0.2)


def few_adopters(rng: Generator) -> Case:
    return _policy(rng, np.r_[3, 4, 4, 6, 7, 8, [99] * 34])


def one_adopter(rng: Generator) -> Case:
    return _policy(rng, np.r_[5, [99] * 26])


def weighted_panel(rng: Generator) -> Case:
    adoption = rng.choice([3, 7, 99], 200)
    case = _policy(rng, adoption)
    table = case.table
    weight = (np.where(adoption == 7, 4, 1) * rng.uniform(0.5, 1.5, 200))[table["firm"]]
    since = table["year"] - 2010 - adoption[table["firm"]]
    truth = np.average(0.5 + 0.3 * since, weights=weight * table["t"])
    return asked(case, {"weight": weight}, weights="weight")._replace(truth=truth)


def two_way(rng: Generator) -> Case:
    """A price follows each shop's level and each week's shock, and a tenth of the rows are lost."""
    shop, week = np.indices((80, 15)).reshape(2, -1)[:, rng.random(1200) > 0.1]
    shared = rng.normal(size=80)[shop] + rng.normal(size=15)[week]
    x = rng.normal(size=len(shop))
    t = 0.6 * shared + 0.5 * x + rng.normal(size=len(shop))
    case = case_of([x], t, lambda t: 2 * shared + x - t, rng)
    return asked(case, {"shop": shop, "week": week}, unit="shop", time="week")


DESIGNS = [
    *(risk_ratio, ratio_of_rare_risks, odds_ratio, ratio_of_counts, subgroup),
    *(survey, survey_of_a_dose, case_control, clustered_survey),
    *(trial, small_trial_of_a_risk, cluster_trial),
    *(censored, censored_dose, censored_trial, censored_survey),
    *(staggered, staggered_with_trends, staggered_with_holes, few_adopters, one_adopter),
    *(weighted_panel, two_way),
]
