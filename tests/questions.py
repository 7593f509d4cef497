"""Simulated tables and short cuts for the tests of `losam.effect`."""

import json

import numpy as np
import pandas as pd
from samples import ROOT
from scipy.special import expit

import losam

N = 1500
CASES = ROOT / "tests/cases/effects"
QUESTIONS = json.loads((CASES / "questions.json").read_text())


def confounded(seed=0, n=N, outcome=lambda t, z: 2 * t):
    z, u, e = np.random.default_rng(seed).normal(size=(3, n))
    return pd.DataFrame({"z": z, "t": z + u, "y": outcome(z + u, z) + 3 * z + e})


def treated(seed=0, n=N, pull=1.0):
    rng = np.random.default_rng(seed)
    z = rng.normal(size=n)
    t = rng.random(n) < expit(pull * z)
    return pd.DataFrame({"z": z, "t": t, "y": (1 + z) * t + z**2 + rng.normal(size=n)})


def effect(table, **options):
    return losam.effect(table, "t", "y", **{"before": ["z"]} | options)


def case(name, **changes):
    """The answer to one of the questions in tests/cases/effects, and its truth."""
    question = QUESTIONS[f"{name}.csv"]
    return losam.effect(CASES / f"{name}.csv", **question["keywords"] | changes), question["truth"]


def covers(answer, truth):
    return answer.interval[0] < truth < answer.interval[1]


def tangle(columns, seed=0, n=500):
    """Gaussian, so that no direction shows. Confounders and mediators take turns."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, columns))
    pulls = rng.uniform(0.3, 1, columns) * rng.choice([-1, 1], columns)
    t = X[:, ::2] @ pulls[::2] + rng.normal(size=n)
    X[:, 1::2] += 0.6 * t[:, None] * pulls[1::2]
    y = t + X @ rng.uniform(0.2, 0.8, columns) + rng.normal(size=n)
    return pd.DataFrame(X).add_prefix("x").assign(t=t, y=y)


def policy(adoption, steps=8, trend=0.0, noise=1.0, seed=0):
    """A panel whose effect is 1 at adoption, and 1 more at each step. Adopters have a `trend`."""
    rng = np.random.default_rng(seed)
    unit, time = np.indices((len(adoption), steps)).reshape(2, -1)
    since = time - np.asarray(adoption)[unit]
    y = (since + 1).clip(0) + 3 * rng.normal(size=len(adoption))[unit] + np.sin(time)
    y += trend * time * (since > -20) + noise * rng.normal(size=len(y))
    return pd.DataFrame({"firm": unit, "year": 2000 + time, "t": 1 * (since >= 0), "y": y})


def says(texts, words):
    return any(words in text for text in texts)


def warning_kinds(result):
    return {notice.kind for notice in result.notices if notice.severity == "warning"}


def notice_of(result, kind):
    """The first notice of this kind. It fails if there is none."""
    return [notice for notice in result.notices if notice.kind == kind][0]  # noqa: RUF015
