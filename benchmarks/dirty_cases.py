"""Tables in which a careless cleaner changes the answer. Each is right, or withheld for its
cause."""

import numpy as np
import pandas as pd
from effect_cases import NO_YES, Case, asked, case_of, coin
from effects import FIRST_SEED
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from scipy.special import expit

import losam

ROWS = 2000
TABLES = 200


def _confounded_by(rng: Generator, signal: np.ndarray, recorded, effect=0.0) -> Case:
    """The covariate x1 is `recorded`, and acts through the `signal`."""
    age = rng.normal(size=ROWS)
    t = coin(rng, expit(0.3 * age + signal - signal.mean()))
    case = case_of([age.round(1)], t, lambda t: effect * t + age + 2 * signal, rng, NO_YES)
    return case._replace(table=case.table.assign(x1=recorded), keywords={"others": "before"})


def _trial(rng: Generator, outcomes: np.ndarray, truth: float, spoil=np.asarray) -> Case:
    t = rng.integers(2, size=ROWS)
    columns = {"age": rng.integers(20, 70, ROWS), "t": t, "y": spoil(outcomes[t, np.arange(ROWS)])}
    return Case(pd.DataFrame(columns), truth, {"others": "before"})


def alike_patients(rng: Generator) -> Case:
    clinic = np.arange(6000) // 150
    t = clinic % 2
    columns = {"patient_id": np.arange(6000), "clinic": clinic, "t": t}
    columns |= {"beds": rng.integers(20, 400, 40)[clinic], "y": coin(rng, 0.02 - 0.005 * t)}
    return Case(pd.DataFrame(columns), -0.005, {"unit": "clinic", "others": "before"})


def tick_box(rng: Generator) -> Case:
    ticked = rng.random(ROWS) < 0.35
    return _confounded_by(rng, 1.5 * ticked, np.where(ticked, "yes", ""))


def ranked(rng: Generator) -> Case:
    rank = rng.permutation(ROWS) + 1
    return _confounded_by(rng, 3 * rank / ROWS, rank)


def never_contacted(rng: Generator) -> Case:
    never = rng.random(ROWS) < 0.5
    return _confounded_by(
        rng, 1.0 * never, np.where(never, 999, rng.integers(1, 28, ROWS)), 4.0 * ~never
    )


def region_na(rng: Generator) -> Case:
    region = rng.choice(["NA", "NA", "EU", "APAC"], ROWS)
    return _confounded_by(rng, 1.0 * (region == "NA"), region, 4.0 * (region != "NA"))


def mean_filled(rng: Generator) -> Case:
    x, lost = rng.normal(size=ROWS), rng.random(ROWS) < 0.3
    recorded = (27 + 4 * x).round(1)
    return _confounded_by(rng, x, np.where(lost, recorded[~lost].mean().round(3), recorded))


def dear_item(rng: Generator) -> Case:
    usual = rng.gamma(4, 8, (2, ROWS)).round(2)
    outcomes = np.where(rng.random((2, ROWS)) < [[0.02], [0.08]], 999, usual)
    return _trial(rng, outcomes, 0.06 * (999 - 32))


def stray_code(rng: Generator) -> Case:
    outcomes = 1 * (rng.random((2, ROWS)) < [[0.3], [0.2]])
    return _trial(rng, np.where(rng.random((2, ROWS)) < [[0.04], [0.07]], 9, outcomes), -0.1)


def below_limit(rng: Generator) -> Case:
    outcomes = rng.normal([[30], [24]], 5, (2, ROWS)).round(1)
    return _trial(rng, outcomes, -6, lambda y: np.where(y < 26, "<26", y.astype(str)))


def gaps_by_outcome(rng: Generator) -> Case:
    X = rng.normal(size=(2, 3000))
    t = coin(rng, expit(0.7 * X[1]))
    case = case_of(X, t, lambda t: expit(t + 0.6 * X[1] - 1), rng, NO_YES, risk=True)
    return asked(case, {"x1": np.where(coin(rng, 0.05 + 0.65 * case.table["y"]), np.nan, X[1])})


def tallies(rng: Generator) -> Case:
    age = 5 * rng.integers(4, 16, 20_000)
    t = coin(rng, expit((age - 45) / 20))
    cases = pd.DataFrame({"age": age, "t": t, "y": coin(rng, 0.2 + age / 200 - 0.2 * t)})
    return Case(cases.value_counts().reset_index(), -0.2, {"before": ["age"], "others": "after"})


# The kind of notice that rightly withholds each. The others must get an estimate.
CAUSES = {
    **dict.fromkeys([alike_patients, tick_box, ranked, gaps_by_outcome]),
    **dict.fromkeys([never_contacted, region_na, dear_item, stray_code], "codes"),
    mean_filled: "filled",
    below_limit: "units",
    tallies: "counts",
}


def outcome_of(kind, seed: int) -> tuple[bool, bool]:
    """Return whether the interval covers, and whether it is withheld for its true cause."""
    case = kind(default_rng(seed))
    answer = losam.effect(case.table, "t", "y", **case.keywords)
    causes = [n.kind for n in answer.notices if (answer.reason or "").startswith(n.text)]
    return answer.interval[0] <= case.truth <= answer.interval[1], CAUSES[kind] in causes


def dirty() -> None:
    table = []
    for kind in CAUSES:
        runs = Parallel(-1)(delayed(outcome_of)(kind, FIRST_SEED + k) for k in range(TABLES))
        table.append(
            [kind.__name__.replace("_", " "), *(f"{x:.1%}" for x in np.mean(runs, axis=0))]
        )
    show(f"Dirty cases, {TABLES} tables each", ["Kind", "Covers", "Withheld for its cause"], table)
