"""Studies drawn at random from ordinary ingredients, to find the faults that no one thought of."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from effect_cases import Case, coin
from effects import FIRST_SEED
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from scipy.special import expit

import losam

STUDIES = 1000
SIZES = (300, 600, 1500)
CONFOUNDING = (0.0, 0.5, 0.5, 1.0, 1.0, 1.5, 2.5, 5.0, 100.0)  # SD of the propensity's logit
MAX_WITH_OVERLAP = 1.5


class Study(NamedTuple):
    """A case, with what it was made from."""

    case: Case
    design: str
    has_overlap: bool
    is_easy: bool


def random_study(rng: Generator) -> Study:
    """Draw a cross-sectional study, or one time in four a panel."""
    return _panel(rng) if rng.random() < 0.25 else _cross_section(rng)


def _covariates(rng: Generator, n: int) -> tuple[pd.DataFrame, np.ndarray]:
    """Return the recorded covariates, and the standardised function by which each one acts."""
    columns, signals = {}, []
    for k in range(rng.integers(1, 6)):
        z = rng.normal(size=n)
        level = rng.integers(4, size=n)
        kinds = [
            (z, z),
            (z, np.tanh(2 * z) + 0.3 * z**2),
            (np.exp(z), z),
            (1 * (z > 0), z > 0),
            (np.array(list("abcd"))[level], rng.normal(size=4)[level]),
        ]
        columns[f"x{k}"], signal = kinds[rng.integers(len(kinds))]
        signals.append((signal - signal.mean()) / signal.std())
    return pd.DataFrame(columns), np.array(signals)


def _cross_section(rng: Generator) -> Study:
    n = int(rng.choice(SIZES))
    table, signals = _covariates(rng, n)
    keywords: dict = {"before": list(table)}
    index = rng.uniform(0.5, 1, len(signals)) @ signals
    index /= index.std()
    baseline = rng.uniform(0.2, 1, len(signals)) @ signals / np.sqrt(len(signals))
    slope = rng.uniform(-1, 1) + rng.choice([0, 0.5]) * signals[0]
    strength = rng.choice(CONFOUNDING)
    is_dose = rng.random() < 0.3
    if is_dose:
        strength = min(strength, MAX_WITH_OVERLAP)
        t = (strength * index + rng.normal(size=n)) / np.hypot(strength, 1)
        keywords["change"] = change = (-0.6, 0.6)
    else:
        t, change = coin(rng, expit(strength * index)), (0, 1)
    shape = np.tanh if is_dose and rng.random() < 0.5 else np.positive
    outcome = rng.choice(
        ["continuous", "binary", "count", "time to event"], p=[0.5, 0.2, 0.15, 0.15]
    )

    def mean(t) -> np.ndarray:
        linear = baseline + slope * shape(t)
        risk = 1 - np.exp(-np.exp(linear / 2))  # by time 1
        means = {"binary": expit(linear), "count": np.exp(1 + linear / 2), "time to event": risk}
        return means.get(outcome, linear)

    table["t"] = t
    if outcome == "time to event":
        event = rng.exponential(-1 / np.log1p(-mean(t).clip(1e-9, 1 - 1e-9)))
        censoring = rng.exponential(3 * np.exp(-0.3 * signals[0]))
        table = table.assign(y=1 * (event < censoring), span=np.minimum(event, censoring))
        keywords |= {"duration": "span", "horizon": 1}
    elif outcome == "continuous":
        table["y"] = mean(t) + rng.normal(size=n)
    else:
        table["y"] = coin(rng, mean(t)) if outcome == "binary" else rng.poisson(mean(t))

    weights = np.ones(n)
    extra = rng.choice(["none", "weights", "missing", "treated"], p=[0.55, 0.15, 0.15, 0.15])
    if extra == "weights":
        table["w"] = weights = 1 + 2.0 * (signals[0] > 0)
        keywords["weights"] = "w"
    elif extra == "missing":
        table["x0"] = table["x0"].mask(rng.random(n) < 0.1 + rng.choice([0, 0.2]) * (t > 0.5))
    elif extra == "treated" and not is_dose:
        weights = t
        keywords |= {"among": "treated", "change": change}
    truth = np.average(mean(change[1] + 0 * t) - mean(change[0] + 0 * t), weights=weights)
    design = "dose" if is_dose else "binary treatment"
    is_easy = strength <= 1 and extra != "missing"
    return Study(Case(table, float(truth), keywords), design, strength <= MAX_WITH_OVERLAP, is_easy)


def _panel(rng: Generator) -> Study:
    units, periods = rng.integers(30, 100), rng.integers(5, 12)
    unit, time = np.indices((units, periods)).reshape(2, -1)
    adoption = np.where(rng.random(units) < 0.6, rng.integers(2, periods, units), 99)
    since = time - adoption[unit]
    t = since >= 0
    switches_off = rng.random() < 0.4
    if switches_off:
        t &= since < np.where(rng.random(units) < 0.5, rng.integers(1, 4, units), 99)[unit]
    effect = t * (rng.uniform(-2, 2) + rng.choice([0, 0.4]) * since)
    level = rng.normal(size=units) + (adoption < 99)
    y = level[unit] + rng.normal(size=periods).cumsum()[time] + effect + rng.normal(size=len(t))
    table = pd.DataFrame({"unit": unit, "period": time, "t": 1 * t, "y": y})
    case = Case(table, float(effect[t].mean()), {"unit": "unit", "time": "period"})
    return Study(case, "panel, switches off" if switches_off else "panel, stays on", True, True)


def outcome_of(seed: int) -> dict:
    """Return how the study of this seed is answered."""
    study = random_study(default_rng(seed))
    table, truth, keywords, _ = study.case
    answer = losam.effect(table, "t", "y", **keywords)
    return {
        "design": study.design,
        "has_overlap": study.has_overlap,
        "is_easy": study.is_easy,
        "withheld": answer.reason is not None,
        "warned": bool(answer.warnings),
        "covers": answer.interval[0] <= truth <= answer.interval[1],
        "z": abs(answer.estimate - truth) / answer.standard_error,
        "beyond_range": abs(answer.estimate) > np.ptp(table["y"]),
    }


def studies() -> None:
    """Coverage, gross errors and withheld estimates, by design and in all."""
    runs = pd.DataFrame(Parallel(-1)(delayed(outcome_of)(FIRST_SEED + k) for k in range(STUDIES)))
    table = []
    for design, part in [*runs.groupby("design"), ("all", runs)]:
        given = part[~part["withheld"]]
        shares = [
            given["covers"],
            given["z"] > 4,
            given["beyond_range"],
            part.loc[part["has_overlap"], "withheld"],
            part.loc[part["is_easy"], "warned"],
        ]
        table.append([design, len(part), len(given), *(f"{x.mean():.1%}" for x in shares)])
    header = ["Design", "Studies", "Estimated", "Coverage", "Over 4 SE out", "Beyond the range"]
    header += ["Withheld despite overlap", "Easy, but warned"]
    show(f"{STUDIES:,} random studies", header, table)
