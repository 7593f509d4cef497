"""How often the intervals and bounds of `losam.effect` cover the truth, beside other answers."""

import resource
import subprocess
import sys
import tempfile
from itertools import count
from unittest.mock import patch

import numpy as np
import pandas as pd
from effect_cases import KINDS, ROWS, Case
from joblib import Parallel, delayed
from measure import Unit, seconds, show
from numpy.random import default_rng
from public import data_folder
from scipy.special import expit

import losam
from losam.base.graphs import ancestry
from losam.evaluation.datasets import measured
from losam.evaluation.datasets.sample import Sample

FIRST_SEED = 90_000
TABLES = 200
OPEN_TABLES = 100
TIMED_TABLES = 5
COLUMNS = 10
LONG_SHAPE = (200_000, 98)
DRAWS = 30
SET_ROWS = 20_000  # simulated at each end of the change, for the true effect
# Each trial's treatment, outcome, the covariate that is to sway who is treated, and the others.
TRIALS = {
    "hiv-results": ("any", "got", "distvct", ["age", "hiv2004"]),
    "crop-insurance": ("intensive", "takeup_survey", "pre_takeup_rate", ["age", "agpop", "male"]),
    "job-training": ("treat", "re78", "educ", ["age", "black", "marr", "re74", "re75"]),
}


def given() -> None:
    """With every role given."""
    show_coverage("Every role given", KINDS)


def show_coverage(title: str, kinds: list) -> None:
    """For each kind, how often the interval covers the truth."""

    def one(kind, seed: int) -> list[float]:
        case = kind(default_rng(FIRST_SEED + seed))
        answer = losam.effect(case.table, "t", "y", **case.keywords)
        estimate, *ends = answer.estimate, *answer.interval
        if case.group:
            estimate, *ends = answer.groups.set_index("group").loc[case.group].iloc[:3]
        error = estimate - case.truth
        return [_covers(ends, case.truth), error, np.ptp(ends), bool(answer.warnings)]

    table = []
    for kind in kinds:
        runs = Parallel(-1)(delayed(one)(kind, seed) for seed in range(TABLES))
        covers, bias, width, warned = np.mean(runs, axis=0)
        name = kind.__name__.replace("_", " ")
        table.append([name, f"{covers:.1%}", bias, width, f"{warned:.0%}"])
    header = ["Kind", "Covers", "Bias", "Width", "With a warning"]
    show(f"{title}, {TABLES} tables of each kind", header, table)


def unknown() -> None:
    """With no role given, on the mixed-type simulator. Errors are in the outcome's SDs."""

    def one(seed: int) -> tuple[dict, int]:
        case = _as_measured(FIRST_SEED + seed)
        others = {"before": [], "after": []}
        every = [*case.keywords["before"], *case.keywords["after"]]
        first = _effect(case)
        answer = first
        asked = 0
        while len(answer.questions):  # the first question gets its true reply, until none is left
            column = answer.questions["column"][0]
            asked = asked + 1
            others["before" if column in case.keywords["before"] else "after"].append(column)
            answer = _effect(case, **others)
        everything = _effect(case, before=every)
        nothing = _effect(case, after=every)
        answers = {
            "our bounds": (first.estimate, first.bounds),
            "our best guess": (first.estimate, first.interval),
            "our bounds after the replies": (answer.estimate, answer.bounds),
            "DoWhy on our best-guess graph": _dowhy(case),
            "adjusting for everything": (everything.estimate, everything.interval),
            "adjusting for nothing": (nothing.estimate, nothing.interval),
        }
        scale = case.table["y"].std()
        return {
            name: [_covers(ends, case.truth), abs(value - case.truth) / scale, np.ptp(ends) / scale]
            for name, (value, ends) in answers.items()
        }, asked

    runs, asked = zip(*Parallel(-1)(delayed(one)(k) for k in range(OPEN_TABLES)), strict=True)
    means = {name: np.mean([run[name] for run in runs], axis=0) for name in runs[0]}
    show(
        f"No role given, {OPEN_TABLES} tables; {np.mean(asked):.1f} questions, at most"
        f" {max(asked)}",
        ["Answer", "Covers", "Mean error", "Mean width"],
        [[name, f"{covers:.0%}", *rest] for name, (covers, *rest) in means.items()],
    )


def trials() -> None:
    """Real trials whose rows are kept so that a covariate confounds (Gentzel et al., 2021)."""
    if not (folder := data_folder()):
        return

    def one(trial: pd.DataFrame, t: str, y: str, z: str, seed: int) -> list[bool]:
        pull = 4 * (trial[z].rank(pct=True) - 0.5) * (2 * trial[t] - 1)
        kept = trial[default_rng(FIRST_SEED + seed).random(len(trial)) < expit(pull)]
        others = list(trial.columns[2:])
        truth = trial.groupby(t)[y].mean().diff().iloc[1]
        answers = (losam.effect(kept, t, y, **{role: others}) for role in ("before", "after"))
        return [_covers(answer.interval, truth) for answer in answers]

    table = []
    for name, (t, y, z, rest) in TRIALS.items():
        trial = pd.read_csv(folder / f"tiers/{name}.csv")[[t, y, z, *rest]].dropna()
        runs = Parallel(-1)(delayed(one)(trial, t, y, z, seed) for seed in range(DRAWS))
        table.append([name, *(f"{share:.0%}" for share in np.mean(runs, axis=0))])
    show(f"Covering the whole trial's result, {DRAWS} draws", ["Trial", "Adjusted", "Not"], table)


def effect_time() -> None:
    unit = Unit()
    cases = [_as_measured(FIRST_SEED + seed) for seed in range(TIMED_TABLES)]
    _effect(cases[0])  # imports are not timed
    times = []
    for case in cases:
        unit.sample()
        works = (
            (_effect, case, case.keywords),
            (_effect, case, {}),
            (losam.discover, case.table, {}),
        )
        times.append([seconds(work, what, **settings) for work, what, settings in works])
    header = ["Every role given", "No role given", "discover alone"]
    show(f"{ROWS} × {COLUMNS}", header, [np.mean(times, axis=0) / unit.seconds], unit)


def effect_memory() -> None:
    """The command's peak memory on 200,000 rows of 100 columns."""
    rng = default_rng(FIRST_SEED)
    X = rng.normal(size=LONG_SHAPE)
    t = rng.random(len(X)) < expit(X[:, 0] + (X[:, 1] > 1))
    y = t + np.sin(X[:, 0]) + 2 * (X[:, 1] > 1) + X[:, 2] + rng.normal(size=len(X))
    table = pd.DataFrame(X).add_prefix("x")
    before = ",".join(table)
    unit = Unit()
    unit.sample()
    with tempfile.TemporaryDirectory() as folder:
        table.assign(t=t, y=y).to_csv(
            file := f"{folder}/long.csv", float_format="%.4f", index=False
        )
        call = "import sys, losam.cli; sys.exit(losam.cli.main())"
        words = ["effect", file, "--cause=t", "--outcome=y", f"--before={before}"]
        spent = seconds(subprocess.run, [sys.executable, "-c", call, *words], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 2**20
    show("200,000 × 100", ["Time", "Peak GB"], [[spent / unit.seconds, peak]], unit)


def _effect(case: Case, **roles: object) -> losam.Effect:
    return losam.effect(case.table, "t", "y", **{"change": case.keywords["change"]} | roles)


def _covers(ends: tuple[float, float], truth: float) -> bool:
    return bool(min(ends) <= truth <= max(ends))


def _as_measured(seed: int) -> Case:
    """A random ancestor and its descendant. Two blocks of extra rows have the ancestor set."""
    n = ROWS + 2 * SET_ROWS
    recordings = measured.RECORDINGS["mix"][1]
    truth = measured.erdos_renyi(default_rng(seed), COLUMNS, 1.5)  # the simulator's first draw
    t, y = default_rng([seed, 1]).choice(np.argwhere(below := ancestry(truth)))
    columns = count()

    def setting(record):
        def recorded(*arguments):
            values, felt = map(np.copy, record(*arguments))
            if next(columns) == t:
                ranked = np.argsort(values[:ROWS])
                ends = ranked[[ROWS // 4, 3 * ROWS // 4]]
                ends = ends if np.ptp(values[ends]) else ranked[[ROWS // 50, -ROWS // 50]]
                for own in values, felt:
                    own[ROWS:] = np.repeat(own[ends], SET_ROWS)
            return values, felt

        return recorded

    with (
        patch.dict(measured.RECORDINGS, mix=(1, list(map(setting, recordings)))),
        patch.object(Sample, "shuffled", lambda sample, rng: sample),
    ):
        X = measured.simulate_measured(default_rng(seed), d=COLUMNS, n=n).X
    names = ["t" if k == t else "y" if k == y else f"x{k}" for k in range(COLUMNS)]
    if len(np.unique(X[:, y])) == 2:
        X[:, y] = X[:, y] > X[:, y].min()
    low, high = X[ROWS:].reshape(2, SET_ROWS, -1)
    others = set(range(COLUMNS)) - {t, y}
    roles = {
        role: [names[k] for k in sorted(others) if below[t, k] == (role == "after")]
        for role in ("before", "after")
    }
    table = pd.DataFrame(X[:ROWS], columns=names)[sorted(names)]
    return Case(
        table, high[:, y].mean() - low[:, y].mean(), roles | {"change": (low[0, t], high[0, t])}
    )


def _dowhy(case: Case) -> tuple[float, tuple[float, float]]:
    """Its back-door regression, with the classical interval. With no path, it answers 0."""
    from dowhy import CausalModel

    graph = losam.discover(case.table, keep=["computed"]).graph
    model = CausalModel(case.table[list(graph)], "t", "y", graph=graph, effect_modifiers=[])
    if (estimand := model.identify_effect(proceed_when_unidentifiable=True)).no_directed_path:
        return 0.0, (0.0, 0.0)
    found = model.estimate_effect(
        estimand,
        "backdoor.linear_regression",
        control_value=case.keywords["change"][0],
        treatment_value=case.keywords["change"][1],
        effect_modifiers=[],
    )
    return found.value, tuple(np.ravel(found.get_confidence_intervals()))
