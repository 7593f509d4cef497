"""Trials, surveys, follow-up and panels: coverage, and agreement with a library for each.

`oracles` needs lifelines, pyfixest and differences, and leaves out any that is not installed.
"""

import warnings
from importlib.util import find_spec

import design_cases
import numpy as np
import statsmodels.api as sm
import statsmodels.formula.api as models
from effect_cases import NO_YES, ROWS, Case, asked, case_of, coin
from effects import FIRST_SEED, show_coverage
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from scipy.special import expit

import losam

COMPARED = 20  # tables of each kind
Answer = tuple[float, float]  # the estimate and half its interval's width; of a ratio, their logs


def designs() -> None:
    show_coverage("Designs", design_cases.DESIGNS)


def oracles() -> None:
    """On tables for which the library's model is right."""

    def one(kind, oracle, seed: int) -> list[float]:
        case = kind(default_rng(FIRST_SEED + seed))
        answer = losam.effect(case.table, "t", "y", **case.keywords)
        ours = np.array([answer.estimate, *answer.interval])
        if case.group:
            ours = answer.groups.set_index("group").loc[case.group].iloc[:3].to_numpy(float)
        estimate, low, high = np.log(ours) if "scale" in case.keywords else ours
        with warnings.catch_warnings(action="ignore"):
            theirs, half = oracle(case)
        return [abs(estimate - theirs) / (half / 1.96), (high - low) / (2 * half)]

    table = []
    for design, library, kind, oracle in ORACLES:
        if find_spec(library):
            runs = Parallel(-1)(delayed(one)(kind, oracle, seed) for seed in range(COMPARED))
            apart, widths = np.transpose(runs)
            table.append([design, library, apart.mean(), apart.max(), widths.mean()])
    header = ["Design", "Library", "Apart, in its errors", "At most", "Width over its"]
    show(f"Beside a library, {COMPARED} tables each", header, table)


def _log_linear_risk(rng: Generator) -> Case:
    X = rng.uniform(-1, 1, (2, ROWS))
    t = coin(rng, expit(X[0]))
    case = case_of(X, t, lambda t: np.exp(-1.2 - 0.5 * t + 0.6 * X[0]), rng, NO_YES, risk=True)
    return asked(case, scale="ratio")


def _linear_groups(rng: Generator) -> Case:
    X = rng.normal(size=(2, ROWS))
    woman = rng.random(ROWS) < 0.5
    t = coin(rng, expit(0.7 * X[0]))
    case = case_of(X, t, lambda t: (0.5 + woman) * t + X[0] + X[1], rng, NO_YES)
    return asked(case, {"sex": np.where(woman, "women", "men")}, by="sex")._replace(group="women")


def _lost_at_random(rng: Generator) -> Case:
    t = rng.permutation(600) % 2
    return design_cases.followed(rng, [], t, lambda t: 0.8 - 0.3 * t, 0.4 + 0.3 * t)


def _formula(case: Case) -> str:
    return " + ".join(["y ~ t", *case.keywords["before"]])


def _slope(fit) -> Answer:
    return fit.params["t"], np.ptp(fit.conf_int().loc["t"]) / 2


def _poisson(case: Case) -> Answer:
    model = models.glm(_formula(case), case.table, family=sm.families.Poisson())
    return _slope(model.fit(cov_type="HC1"))


def _least_squares(case: Case) -> Answer:
    table = case.table.query("sex == 'women'") if case.group else case.table
    model = models.wls(_formula(case), table, weights=table.get("weight", 1.0))
    if unit := case.keywords.get("unit"):
        return _slope(model.fit(cov_type="cluster", cov_kwds={"groups": table[unit]}, use_t=True))
    return _slope(model.fit(cov_type="HC1"))


def _kaplan_meier(case: Case) -> Answer:
    from lifelines import KaplanMeierFitter

    risks, halves = [], []
    for _, arm in case.table.groupby("t"):
        fit = KaplanMeierFitter().fit(arm["months"], arm["y"], timeline=[0, design_cases.HORIZON])
        risks.append(1 - fit.survival_function_.iloc[-1, 0])
        halves.append(np.ptp(fit.confidence_interval_.iloc[-1]) / 2)
    return risks[1] - risks[0], np.hypot(*halves)


def _two_way(case: Case) -> Answer:
    from pyfixest import feols

    fit = feols("y ~ t + x0 | shop + week", case.table, vcov={"CRV1": "shop"})
    change = np.ptp(case.keywords["change"])
    return change * fit.coef()["t"], change * np.ptp(fit.confint().loc["t"]) / 2


def _callaway_santanna(case: Case) -> Answer:
    from differences import ATTgt

    table = case.table
    adoption = table["year"].where(table["t"] == 1).groupby(table["firm"]).transform("min")
    model = ATTgt(table.assign(cohort=adoption).set_index(["firm", "year"]), "cohort")
    formula = "y ~ x" if case.keywords["before"] else "y"
    model.fit(formula, control_group="not_yet_treated", progress_bar=False)
    estimate, error = model.aggregate("simple").iloc[0, :2]
    return estimate, 1.96 * error


ORACLES = [
    ("a risk ratio", "statsmodels", _log_linear_risk, _poisson),
    ("a group", "statsmodels", _linear_groups, _least_squares),
    ("a survey", "statsmodels", design_cases.survey, _least_squares),
    ("a trial", "statsmodels", design_cases.trial, _least_squares),
    ("a cluster trial", "statsmodels", design_cases.cluster_trial, _least_squares),
    ("follow-up", "lifelines", _lost_at_random, _kaplan_meier),
    ("a two-way panel", "pyfixest", design_cases.two_way, _two_way),
    ("a policy", "differences", design_cases.staggered, _callaway_santanna),
    (
        "a policy, given a column",
        "differences",
        design_cases.staggered_with_trends,
        _callaway_santanna,
    ),
]
