"""Every kind of notice has a case that triggers it."""

import pickle
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from questions import case, confounded, effect, policy, tangle, treated
from reading import LONG_TABLE, SHORT_TABLE, read
from samples import ROOT
from troubles import draw

import losam
from losam.base.notices import Kind, Notice

CASES = ROOT / "tests/cases"
N = 400
ROWS = np.arange(N)
GAUSSIAN = np.random.default_rng(0).normal(size=(4, 1000))
UNIFORM = np.random.default_rng(0).uniform(-1, 1, (4, 1000))


def small(**columns):
    return treated(n=N).assign(**columns)


def panel(table, **options):
    return losam.effect(table, "t", "y", unit="firm", time="year", **options)


def followed(horizon=1.0, labels=(0, 1), **options):
    """Exponential times to the event and to censoring."""
    event, censoring = np.random.default_rng(0).exponential(size=(2, N))
    table = small(y=np.where(event < censoring, labels[1], labels[0]))
    table["months"] = np.minimum(event, censoring)
    return effect(table, duration="months", horizon=horizon, **options)


def in_intervals(t, delay=0):
    start = delay + 5 * (ROWS % 2)
    table = small(t=t, y=ROWS % 6 == 1, id=ROWS // 2, start=start, stop=start + 5)
    return effect(table, duration="stop", horizon=10 + delay)


def discovered(*columns, **options):
    return losam.discover(np.column_stack(columns), **options)


def farm(**knowledge):
    return losam.discover(CASES / "farm.csv", knowledge=losam.Knowledge(**knowledge))


def with_title():
    with TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        path.write_text("Exported today\n" + SHORT_TABLE.to_csv(index=False))
        return read(path)


def with_unseen_region():
    """The outcome is never recorded where z is high."""
    return effect(small(y=lambda t: t["y"].mask(t["z"] > 0.5)))


def with_extrapolated_line():
    """A dose that varies by a hair within units, over which the outcome crosses its range."""
    within = GAUSSIAN[0, :N]
    table = pd.DataFrame({"g": ROWS // 10, "t": ROWS // 10 + within, "y": np.tanh(within)})
    return losam.effect(table, "t", "y", unit="g")


def with_hidden_cause():
    """The last column follows the residual of the second, and not its observed cause."""
    observed, _, hidden, noise = UNIFORM
    return discovered(observed, np.sin(3 * observed) + hidden, hidden + noise)


def with_long_delay():
    u, v = UNIFORM[:2]
    return discovered(u, np.roll(u, 4) + 0.3 * v, lags=1)


def of_an_earlier_release():
    stored = pickle.loads((ROOT / "tests/released/0bfd2ce/objects.pickle").read_bytes())
    return next(each for each in stored.values() if isinstance(each, losam.Effect))


TRIGGERS = {
    # Reading and cleaning
    Kind.FORM: lambda: effect(small()),
    Kind.LINES: with_title,
    Kind.UNITS: lambda: read(CASES / "units-in-cells.csv"),
    Kind.CATEGORIES: lambda: read(CASES / "text-category.csv"),
    Kind.SLOPES: lambda: read(LONG_TABLE.assign(sex=["female", "male"] * 200)),
    Kind.SET_ASIDE: lambda: read(LONG_TABLE.assign(same=1)),
    Kind.JOINED: lambda: read(CASES / "dummies.csv"),
    Kind.POOLED: lambda: read(LONG_TABLE.assign(g=[f"g{k}" for k in ROWS % 60])),
    Kind.COMPUTED: lambda: read(CASES / "computed-total.csv"),
    Kind.CODES: lambda: read(CASES / "sentinel-cells.csv"),
    Kind.MISSING_VALUES: lambda: read(LONG_TABLE.assign(a=LONG_TABLE["a"].mask(ROWS % 9 == 0))),
    Kind.DROPPED: lambda: effect(small(w=ROWS % 3), weights="w"),
    Kind.FILLED: lambda: read(CASES / "median-filled.csv"),
    Kind.REPEATS: lambda: read(CASES / "repeated-rows.csv"),
    Kind.COUNTS: lambda: read(CASES / "frequency-rows.csv"),
    Kind.OUTLIERS: lambda: losam.discover(CASES / "typo.csv"),
    Kind.EXPERIMENT: lambda: read(CASES / "set-by-hand.csv", intervened="set"),
    Kind.STEPS: lambda: read(LONG_TABLE, lags=1),
    Kind.BASELINES: lambda: effect(small(g=ROWS // 10), unit="g"),
    Kind.DRIFT: lambda: read(draw("trending", 0)),
    Kind.CLUSTERS: lambda: read(draw("own-levels", 0).assign(person=np.arange(800) // 10)),
    # Graphs
    Kind.ROW_ORDER: lambda: losam.discover(LONG_TABLE.sort_values("a")),
    Kind.METHOD: lambda: losam.discover(SHORT_TABLE, method="var-sort"),
    Kind.LEFT_OUT_EDGES: lambda: losam.discover(CASES / "shares.csv"),
    Kind.SPREAD: lambda: discovered(UNIFORM[0], UNIFORM[0] + np.exp(UNIFORM[0]) * UNIFORM[1]),
    Kind.ADVICE: lambda: discovered(*GAUSSIAN[:3].cumsum(axis=0)),
    Kind.SUBSAMPLES_FAILED: lambda: losam.discover(
        LONG_TABLE.assign(rare=ROWS == 7), method="var-sort", stability=8, as_is=True
    ),
    Kind.KNOWLEDGE: lambda: farm(roots=["size"]),
    Kind.KNOWLEDGE_LINKS: lambda: farm(forbidden=[("size", "price"), ("price", "size")]),
    Kind.LAGS: with_long_delay,
    Kind.FEW_ROWS: lambda: effect(confounded(n=60)),
    Kind.FEW_VALUES: lambda: losam.discover(LONG_TABLE.round(), method="var-sort", as_is=True),
    Kind.COMPOSITION: lambda: discovered(*UNIFORM[:2], 0.2 * UNIFORM[2] - UNIFORM[:2].sum(axis=0)),
    Kind.TIME_SERIES: lambda: discovered(GAUSSIAN[0].cumsum(), UNIFORM[0]),
    Kind.UNIT_LEVELS: lambda: losam.discover(
        pd.DataFrame(
            {
                "x": GAUSSIAN.T.ravel() + UNIFORM[0].repeat(4),
                "y": UNIFORM.T.ravel(),
                "g": np.arange(4000) // 4,
            }
        ),
        unit="g",
        lags=1,
        keep=["levels"],
    ),
    Kind.VARYING_LINK: lambda: discovered(
        GAUSSIAN[0],
        GAUSSIAN[1] + 0.5 * np.roll(GAUSSIAN[0], 1) * np.cos(np.arange(1000) / 58),
        lags=1,
    ),
    Kind.NEARLY_EQUAL: lambda: discovered(UNIFORM[0], UNIFORM[0] + UNIFORM[1] / 100),
    Kind.UNLINKED: lambda: discovered(
        *(UNIFORM[0] + [[0], [0.1], [0.3]] * UNIFORM[:3]),
        knowledge=losam.Knowledge(forbidden=[(0, 2), (2, 0), (1, 2), (2, 1)]),
    ),
    Kind.BIDIRECTED: with_hidden_cause,
    Kind.TWO_WAY: lambda: discovered(
        *(0.3 * UNIFORM[1:3, :300] + [np.sin(3 * UNIFORM[0, :300]), UNIFORM[0, :300] ** 2]),
        method="cam-uv",
    ),
    Kind.UNDIRECTED: lambda: discovered(*GAUSSIAN[:2].cumsum(axis=0), method="pc"),
    Kind.MISSING: lambda: losam.discover(
        LONG_TABLE.assign(b=LONG_TABLE["b"].mask(LONG_TABLE["a"] > LONG_TABLE["a"].quantile(0.7)))
    ),
    Kind.RESIDUAL_ON_RESIDUAL: lambda: discovered(
        *UNIFORM[:2],
        UNIFORM[0] + UNIFORM[2],
        UNIFORM[1] + UNIFORM[2] ** 2 + 0.1 * UNIFORM[3],
        knowledge=losam.Knowledge(forbidden=[(2, 3), (3, 2)]),
    ),
    Kind.RESIDUAL_ON_CAUSE: lambda: discovered(
        UNIFORM[0],
        UNIFORM[0]
        + np.where(UNIFORM[0] > 0, np.sign(GAUSSIAN[0]), 0.7 * GAUSSIAN[0])
        + 0.1 * UNIFORM[1],
    ),
    Kind.LINEAR_GAUSSIAN: lambda: discovered(*GAUSSIAN[:2].cumsum(axis=0)),
    # Effects
    Kind.ROLES: lambda: losam.effect(tangle(1, n=200), "t", "y"),
    Kind.NOT_ADJUSTED: lambda: effect(small(z=1)),
    Kind.TREATED_GUESSED: lambda: effect(small(t=["red", "blue"] * 200), among="treated"),
    Kind.EVENT_GUESSED: lambda: followed(labels=("a", "b")),
    Kind.ASSUMPTION: lambda: effect(small()),
    Kind.SENSITIVITY: lambda: effect(small()),
    Kind.OVERLAP: lambda: effect(treated(pull=2.5)),
    Kind.NO_OVERLAP: lambda: effect(small(t=lambda t: t["z"] > 0)),
    Kind.OUT_OF_RANGE: with_extrapolated_line,
    Kind.MATCHED_ON_OUTCOME: lambda: effect(small(y=ROWS % 2, g=ROWS // 2), unit="g"),
    Kind.NO_ESTIMATE_UNDER_ROLES: lambda: effect(small(copy=lambda t: 2.5 * t["t"] + t["z"])),
    Kind.EXTRAPOLATION: lambda: effect(confounded(n=N), change=(0, 20)),
    Kind.COLLINEARITY: lambda: effect(confounded(n=N).eval("t = z + t / 10")),
    Kind.LITTLE_WITHIN_VARIATION: lambda: effect(small(g=ROWS // 10, t=ROWS < 205), unit="g"),
    Kind.SHORT_FOLLOW_UP: lambda: followed(horizon=2.0),
    Kind.NO_SUBGROUP_ESTIMATE: lambda: effect(small(g=ROWS < 12), by="g"),
    Kind.CLUSTERED: lambda: effect(small(g=ROWS // 10), unit="g"),
    Kind.FEW_CLUSTERS: lambda: effect(small(g=ROWS // 40), unit="g"),
    Kind.FEW_EVENTS: lambda: effect(small(y=ROWS % 70 == 0)),
    Kind.INFLUENTIAL_ROW: lambda: effect(small(y=lambda t: t["y"].mask(ROWS == 7, 300))),
    Kind.MISSING_INDICATOR: lambda: effect(small(z=lambda t: t["z"].where(ROWS < 40))),
    Kind.RARELY_COMPLETE: with_unseen_region,
    Kind.DIFFERENTIAL_MISSINGNESS: lambda: effect(
        small(y=lambda t: t["y"].mask(t["t"] & (ROWS % 3 == 0)))
    ),
    Kind.MISSINGNESS_SENSITIVITY: lambda: effect(
        confounded().assign(z=lambda t: t["z"].mask(t.index % 3 == 1))
    ),
    Kind.WEIGHTS: lambda: effect(small(w=1 + ROWS % 3), weights="w"),
    Kind.CENSORING: followed,
    Kind.BASELINE_IMBALANCE: lambda: effect(small(), randomised=True),
    Kind.ADOPTION: lambda: panel(policy([3, 99] * 20)),
    Kind.PRE_TRENDS: lambda: panel(policy([4, 99] * 30, trend=1)),
    Kind.NO_PRE_PERIODS: lambda: panel(policy([1, 99] * 20)),
    Kind.STAGGERED_FIXED_EFFECTS: lambda: panel(
        policy([2, 5, 99] * 20).eval("t = t * (9 + firm % 2)")
    ),
    Kind.INTERVALS: lambda: in_intervals(t=ROWS // 2 % 2),
    Kind.TIME_VARYING_TREATMENT: lambda: in_intervals(t=ROWS % 3 == 0),
    Kind.DELAYED_ENTRY: lambda: in_intervals(t=ROWS // 2 % 2, delay=1),
    Kind.COMPETING_RISKS: lambda: followed(labels=(0, 1 + ROWS % 2)),
    Kind.MEANINGFUL_BLANKS: lambda: panel(
        policy([3, 99, 99] * 10).assign(t=lambda t: t["t"].mask(t["firm"] < 5))
    ),
    Kind.UNDECLARED_FOLLOW_UP: lambda: case(
        "censored", duration=None, horizon=None, after=["months"]
    )[0],
    Kind.UNDECLARED_WEIGHTS: lambda: effect(small(survey_weight=1 + ROWS % 3), others="after"),
    Kind.UNDECLARED_PANEL: lambda: losam.effect(policy([3, 99] * 20), "t", "y", others="after"),
    Kind.OTHER: of_an_earlier_release,
}


def test_every_kind_has_a_trigger():
    assert TRIGGERS.keys() == set(Kind)


@pytest.mark.parametrize("kind", TRIGGERS)
def test_a_trigger_gives_its_kind(kind):
    result = TRIGGERS[kind]()
    assert kind in [notice.kind for notice in result.notices]
    if isinstance(result, losam.Effect | losam.Discovery):
        assert [notice.text for notice in result.notices] == result.warnings + result.notes
        assert pickle.loads(pickle.dumps(result)).notices == result.notices


def test_an_easy_study_draws_no_warning():
    assert {notice.severity for notice in effect(treated()).notices} == {"note", "detail"}


def test_a_notice_that_was_stored_before_it_had_a_brief_opens():
    stored = {"kind": "gaps", "gravity": "note", "text": "3 are missing", "columns": ["a"]}
    assert Notice.from_plain(stored) == Notice(Kind.MISSING_VALUES, "note", "3 are missing", ("a",))
