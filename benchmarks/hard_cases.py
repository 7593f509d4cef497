"""Panels and adjustments that mislead a careless estimator, each beside a correct plain one."""

import warnings

import design_cases
import diff_diff
import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as models
from effect_cases import NO_YES, ROWS, Case, asked, case_of, coin
from effects import FIRST_SEED
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from scipy.special import expit

import losam

TABLES = 200
PANEL = {"unit": "firm", "time": "year"}


def _panel(rng: Generator, adoption: np.ndarray, end: np.ndarray, years: int) -> Case:
    """The effect grows from each firm's adoption, and is gone from its `end`."""
    firm, year = np.indices((len(adoption), years)).reshape(2, -1)
    since = year - adoption[firm]
    t = (since >= 0) & (year < end[firm])
    effect = t * (1 + 0.5 * since)
    y = effect + 2 * rng.normal(size=len(adoption))[firm] + 0.3 * year + rng.normal(size=len(t))
    table = pd.DataFrame({"firm": firm, "year": 2000 + year, "t": 1 * t, "y": y})
    return Case(table, effect[t].mean(), PANEL)


def repealed(rng: Generator) -> Case:
    return _panel(rng, rng.choice([2, 4, 6, 99], 120), np.full(120, 14), 15)


def some_withdraw(rng: Generator) -> Case:
    adoption = rng.choice([3, 6, 9, 99], 80)
    return _panel(rng, adoption, np.where(rng.random(80) < 0.4, adoption + 4, 99), 16)


def second_policy(rng: Generator) -> Case:
    """Adopters tend to pass a ban at about the same time."""
    adoption = rng.choice([4, 6, 8, 99], 50)
    case = _panel(rng, adoption, np.full(50, 99), 12)
    banned = np.where(
        rng.random(50) < 0.6, adoption + rng.integers(-2, 3, 50), rng.integers(2, 20, 50)
    )
    ban = 1 * (case.table["year"] - 2000 >= banned[case.table["firm"]])
    return asked(case, {"ban": ban, "y": case.table["y"] - 2 * ban}, before=["ban"])


def changing_samples(rng: Generator) -> Case:
    """Weighted cross-sections, in which the adopters' respondents get older."""
    firm, year, _ = np.indices((30, 6, 25)).reshape(3, -1)
    adoption = np.resize([2, 3, 4, 99, 99], 30)[firm]
    age = rng.normal(0.15 * year * (adoption < 99))
    t = 1 * (year >= adoption)
    y = t + age + rng.normal(size=30)[firm] + 0.2 * year + rng.normal(size=len(t))
    columns = {"firm": firm, "year": year, "t": t, "y": y, "age": age}
    table = pd.DataFrame(columns | {"w": rng.uniform(0.5, 3, len(t))})
    return Case(table, 1.0, PANEL | {"weights": "w", "before": ["age"]})


def two_groups(rng: Generator) -> Case:
    group, post = rng.integers(2, size=(2, 1000))
    y = group + 0.5 * post + 0.4 * group * post + rng.normal(size=1000)
    return Case(pd.DataFrame({"firm": group, "year": post, "t": group * post, "y": y}), 0.4, PANEL)


def growing_counts(rng: Generator, level: float = 3.0) -> Case:
    """The adopters are larger, and all grow in proportion."""
    firm, year = np.indices((60, 10)).reshape(2, -1)
    adoption = rng.choice([4, 6, 99], 60)
    t = 1 * (year >= adoption[firm])
    size = rng.normal(level + 0.7 * (adoption < 99), 0.5)
    y = rng.poisson(np.exp(size[firm] + 0.1 * year) * 0.8**t)
    table = pd.DataFrame({"firm": firm, "year": year, "t": t, "y": y})
    return Case(table, 0.8, PANEL | {"scale": "ratio"})


def small_counts(rng: Generator) -> Case:
    return growing_counts(rng, level=-1.0)


def missing_by_arm(rng: Generator) -> Case:
    x = rng.normal(size=ROWS)
    t = coin(rng, expit(x))
    case = case_of([x], t, lambda t: (1 + x) * t + x, rng, NO_YES)
    return asked(case, {"x0": np.where(rng.random(ROWS) < 0.5 - 0.4 * t, np.nan, x)})


def few_incomplete_rows(rng: Generator) -> Case:
    X = rng.normal(size=(8, ROWS))
    t = coin(rng, expit(0.5 * X[0] - 1))
    case = case_of(X, t, lambda t: t + X[0] + X[1], rng, NO_YES)
    return asked(case, {"x1": np.where(coin(rng, expit(X[2] - 4.2)), np.nan, X[1])})


def varying_curve(rng: Generator) -> Case:
    x = rng.normal(size=ROWS)
    t = 0.5 * x + rng.normal(size=ROWS)
    return case_of([x], t, lambda t: 0.5 * x * t**2 + x, rng, (-1, 1))


def thirty_nine_schools(rng: Generator) -> Case:
    """A cluster trial in which the small schools differ most."""
    sizes = np.ceil(rng.lognormal(4.2, 0.8, 39)).astype(int)
    school = np.repeat(range(39), sizes)
    t = (rng.permutation(39) % 2)[school]
    shared = rng.normal(0, 0.5 * (np.median(sizes) / sizes) ** 0.3)[school]
    case = case_of([], t, lambda t: 0.3 * t + shared, rng, NO_YES)
    return asked(case, {"school": school}, unit="school", randomised=True)


# Each plain estimator returns the width of its 95% confidence interval, or of its log for a ratio.


def _with_adoption(case: Case) -> pd.DataFrame:
    table = case.table.assign(year=case.table["year"] + 1)
    first = table["year"].where(table["t"] == 1).groupby(table["firm"]).transform("min")
    return table.assign(first=first.fillna(0))[(table["t"] == 1) | ~(table["year"] >= first)]


def _two_stage(case: Case) -> float:
    columns = "y", "firm", "year", "first", case.keywords.get("before")
    return np.ptp(diff_diff.TwoStageDiD().fit(_with_adoption(case), *columns).overall_conf_int)


def _regression(formula: str, **family):
    def width(case: Case) -> float:
        table = case.table.dropna()
        model = models.glm(formula, table, var_weights=table.get("w"), **family)
        groups = table.get(case.keywords.get("unit"))
        if groups is None or groups.nunique() < 5:
            fit = model.fit(cov_type="HC1")
        else:
            fit = model.fit(cov_type="cluster", cov_kwds={"groups": groups}, use_t=True)
        return np.ptp(fit.conf_int().loc["t"]) * np.ptp(case.keywords.get("change", NO_YES))

    return width


_poisson = _regression("y ~ t + C(firm) + C(year)", family=sm.families.Poisson())
CASES = {
    repealed: _two_stage,
    some_withdraw: _two_stage,
    second_policy: _two_stage,
    changing_samples: _regression("y ~ t + age + C(firm) + C(year)"),
    two_groups: _regression("y ~ t + firm + year"),
    growing_counts: _poisson,
    small_counts: _poisson,
    missing_by_arm: _regression("y ~ t * x0"),
    few_incomplete_rows: _regression("y ~ t + x0 + x1"),
    varying_curve: _regression("y ~ t * x0 + I(t**2) * x0"),
    thirty_nine_schools: _regression("y ~ t"),
    design_cases.cluster_trial: _regression("y ~ t + x0 + x1"),
}


def outcome_of(kind, seed: int) -> list[float]:
    """Return whether the estimate is withheld, whether it covers, and its relative width."""
    case = kind(default_rng(seed))
    answer = losam.effect(case.table, "t", "y", **case.keywords)
    low, high = answer.interval
    with warnings.catch_warnings(action="ignore"):
        plain = CASES[kind](case)
    width = np.log(high / low) if "scale" in case.keywords else high - low
    return [answer.reason is not None, low <= case.truth <= high, width / plain]


def hard() -> None:
    table = []
    for kind in CASES:
        runs = np.array(
            Parallel(-1)(delayed(outcome_of)(kind, FIRST_SEED + k) for k in range(TABLES))
        )
        given = runs[runs[:, 0] == 0]
        shares = f"{runs[:, 0].mean():.1%}", f"{given[:, 1].mean():.1%}"
        table.append([kind.__name__.replace("_", " "), *shares, given[:, 2].mean()])
    header = ["Kind", "Withheld", "Coverage", "Width over a plain estimator's"]
    show(f"Hard cases, {TABLES} tables each", header, table)
