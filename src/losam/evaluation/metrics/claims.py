"""The paper's ten claims, each as paired comparisons of plain `losam` with other methods."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from math import prod
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from losam.evaluation.metrics.columns import KEY, SECONDS
from losam.evaluation.metrics.judging import TIME_RATIO, Claim, Comparison
from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    REPRODUCED,
    Difference,
    combined,
    differences,
    mean_difference,
    trend,
)

SEEDS = 30
TIMED_SEEDS = 10  # for the claim on speed, whose runs take a hundred times as long
CONFIRMATION = range(1000, 1300)
MARGIN = 0.05  # of A_top: what "close to", "matches" and "barely depends" are taken to allow
CHEAP = ("direct-lingam", "rand-sort", "var-sort")
SLOW = ("nhts", "resit", "nogam", "score", "cam")
BASELINES = ("caps", *SLOW, *CHEAP)
# Each rival as it is timed beside `losam-libraries`.
ON_LIBRARIES = {rival: f"{rival}-libraries" for rival in SLOW} | {"resit": "resit-lingam"}
KERNEL_RIDGE = ("losam-krr-poly4", "losam-krr-poly8", "losam-krr-rbf")
NOISES = ("uniform", "laplace")
MIXED = [0.25, 0.5, 0.75]
ALL_SHARES = [0, 0.25, 0.5, 0.75, 1]
SIZES = list(range(300, 1001, 100))
HEADLINE = {
    "source": "scripts",
    "d": 10,
    "n": 1000,
    "density": 1,
    "linear": 0.5,
    "noise": "uniform",
    "graph": "erdos-renyi",
}
NEEDED = [*KEY, *HEADLINE, *SECONDS, "status", "digits", "standardise", "a_top", "f1", "shd"]


AHEAD = "Ahead at each size"
GAINS = "Improves fastest"
ON_MIXTURE = "On the scripts' noise, a mixture of two Gaussians"
ON_GAUSSIAN = "On Gaussian noise, from the printed simulator"
# Their time is spent in the libraries that the paper used, but for the last part's, which is spent
# in code that we wrote.
OUR_CODE = "Against NoGAM and SCORE"
SPEED_PARTS = {
    "Against NHTS and RESIT": ("nhts", "resit"),
    "Against CAM": ("cam",),
    OUR_CODE: ("nogam", "score"),
}
MIN_TIME_RATIO = 2

Test = Callable[[pd.DataFrame], Iterator[Comparison]]


class Statement(NamedTuple):
    """A claim before it is judged. The docstring of `test` restates it."""

    test: Test
    figures: tuple[str, ...]
    section: str = "Section 5"
    context: Test | None = None
    variant: Test | None = None


def judge_claims(runs: pd.DataFrame, altered: Sequence[str] = ()) -> list[Claim]:
    """Return the ten claims, judged. Methods that a config has `altered` test nothing."""
    runs = runs.loc[~runs["method"].isin(altered), NEEDED]
    return [_judged(number, statement, runs) for number, statement in enumerate(STATEMENTS, 1)]


def _judged(number: int, statement: Statement, runs: pd.DataFrame) -> Claim:
    first = runs[runs["seed"] < CONFIRMATION.start]
    later = runs[runs["seed"].isin(CONFIRMATION)]
    comparisons = list(statement.test(first))
    text = " ".join(str(statement.test.__doc__).split())
    claim = Claim(
        number,
        text,
        statement.section,
        statement.figures,
        comparisons,
        _confirmation(comparisons, statement.test(later)) if len(later) else [],
        list(statement.context(first)) if statement.context else [],
    )
    if statement.variant:
        variant = Statement(statement.variant, statement.figures)
        claim = replace(claim, variant=_judged(number, variant, runs))
    if claim.overall == NOT_REPRODUCED:
        claim = replace(claim, pooled=list(statement.test(runs)))
    return claim


def _confirmation(comparisons: list[Comparison], later: Iterable[Comparison]) -> list[Comparison]:
    """Return the open comparisons of each inconclusive part, if all of them were run again."""
    pairs = list(zip(comparisons, later, strict=True))
    confirmation = []
    for part in dict.fromkeys(c.part for c in comparisons):
        verdict = combined(c.verdict for c in comparisons if c.part == part)
        again = [new for old, new in pairs if old.part == part and old.is_open]
        if verdict == INCONCLUSIVE and all(
            c.tests_claim and len(c.values) >= len(CONFIRMATION) for c in again
        ):
            confirmation += again
    return confirmation


def _is_whole(values: pd.Series, datasets: int, least: int = SEEDS) -> bool:
    seeds = Counter(dataset for dataset, _, _ in values.index)
    return len(seeds) == datasets and min(seeds.values()) >= least


def at_headline(runs: pd.DataFrame, changes: dict[str, Any]) -> pd.DataFrame:
    """The runs of the headline setting with these changes, or of the `dataset` that they name."""
    wanted = changes if "dataset" in changes else HEADLINE | {"standardise": True} | changes
    runs = runs[runs["digits"].isna()]
    return runs[
        np.all([runs[key].isin(np.ravel(np.array(value))) for key, value in wanted.items()], axis=0)
    ]


def against(
    runs: pd.DataFrame,
    rivals: Iterable[str],
    metric: str = "a_top",
    between: tuple[float, float] = (0.0, np.inf),
    method: str = "losam",
    **changes: Any,
) -> Iterator[Comparison]:
    """Yield `method` against each rival, in the headline setting with these changes.

    A list of values pools their data sets.
    """
    chosen = at_headline(runs, changes)
    for rival in rivals:
        values = differences(chosen, method, rival, metric)
        whole = _is_whole(values, prod(np.size(value) for value in changes.values()))
        yield Comparison(changes, rival, metric, mean_difference(values), values, *between, whole)


def _without(method: str) -> list[str]:
    return [baseline for baseline in BASELINES if baseline != method]


def _extremes(runs: pd.DataFrame) -> Iterator[Comparison]:
    """On purely nonlinear and on purely linear data, LoSAM does about as well as the best
    baseline."""
    for noise in NOISES:
        for p in (0, 1):
            yield from against(runs, BASELINES, between=(-MARGIN, np.inf), noise=noise, linear=p)


def _mixed(runs: pd.DataFrame) -> Iterator[Comparison]:
    """With mixed mechanisms it beats every baseline under uniform noise, and all but DirectLiNGAM
    under Laplace noise."""
    yield from against(runs, BASELINES, noise="uniform", linear=MIXED)
    yield from against(runs, _without("direct-lingam"), noise="laplace", linear=MIXED)


def _half(runs: pd.DataFrame) -> Iterator[Comparison]:
    """With half the mechanisms linear it has the best A_top, F1 and SHD."""
    for noise in NOISES:
        for metric in ("a_top", "f1", "shd"):
            yield from against(runs, BASELINES, metric, noise=noise)


def _sample_size(runs: pd.DataFrame) -> Iterator[Comparison]:
    """From 300 to 1000 rows it is ahead at each size, and improves fastest."""
    for n in SIZES:
        yield from (replace(c, part=AHEAD) for c in against(runs, BASELINES, n=n))
    chosen = at_headline(runs, {"n": SIZES})
    for rival in BASELINES:
        values = differences(chosen, "losam", rival, "a_top")
        growth = trend(values, SIZES[-1] - SIZES[0])
        whole = _is_whole(values, len(SIZES))
        yield Comparison(
            {"n": SIZES},
            rival,
            "a_top",
            growth,
            values,
            tests_claim=whole,
            part=GAINS,
            is_gain=True,
        )


def _dense_and_wide(runs: pd.DataFrame, metric: str = "a_top") -> Iterator[Comparison]:
    """It keeps a lead on dense graphs, and with up to 50 variables."""
    for noise in NOISES:
        yield from against(runs, BASELINES, metric, density=2, noise=noise, linear=MIXED)
    for d in range(10, 51, 10):
        yield from against(runs, CHEAP, metric, d=d, n=2000)


def _dense_beyond_the_rule(runs: pd.DataFrame) -> Iterator[Comparison]:
    """The purely nonlinear and purely linear dense graphs, and the other two metrics."""
    for p in (0, 1):
        for noise in NOISES:
            yield from against(runs, BASELINES, density=2, noise=noise, linear=p)
    for metric in ("f1", "shd"):
        yield from _dense_and_wide(runs, metric)


def _gaussian(runs: pd.DataFrame) -> Iterator[Comparison]:
    """On nonlinear Gaussian data it does about as well as CAM, and beats the others."""
    for part, simulator in ((ON_MIXTURE, {}), (ON_GAUSSIAN, {"source": "printed"})):
        setting: dict[str, Any] = {**simulator, "noise": "gaussian", "linear": 0}
        level = against(runs, ["cam"], between=(-MARGIN, np.inf), **setting)
        ahead = against(runs, _without("cam"), **setting)
        yield from (replace(c, part=part) for c in (*level, *ahead))


def _regressors(runs: pd.DataFrame) -> Iterator[Comparison]:
    """Its accuracy is much the same with other regressors."""
    yield from against(runs, KERNEL_RIDGE, between=(-MARGIN, MARGIN), n=300, linear=ALL_SHARES)


def _dagma(runs: pd.DataFrame) -> Iterator[Comparison]:
    """It is more accurate than DagmaLinear."""
    yield from against(runs, ["dagma"], n=300, linear=ALL_SHARES)


def _sachs(
    runs: pd.DataFrame, method: str = "losam-hsic", dataset: str = "sachs-raw"
) -> Iterator[Comparison]:
    """On Sachs it comes first in A_top and F1, and second to DirectLiNGAM in SHD."""
    for metric in ("a_top", "f1"):
        yield from against(runs, BASELINES, metric, method=method, dataset=dataset)
    yield from against(runs, _without("direct-lingam"), "shd", method=method, dataset=dataset)


def _speed(runs: pd.DataFrame) -> Iterator[Comparison]:
    """It is up to 2 to 5 times faster than NHTS, RESIT, NoGAM, SCORE and CAM."""
    timed = list(_times_on_libraries(runs))
    for part, rivals in SPEED_PARTS.items():
        for rival in rivals:
            ratios = [c for c in timed if c.rival == rival]
            # "Up to" asks only for one setting in which the rival takes twice as long.
            best = max(
                ratios,
                key=lambda c: (
                    c.verdict == REPRODUCED,
                    c.verdict == INCONCLUSIVE,
                    c.difference.missing,
                    c.difference.mean,
                ),
            )
            tests_claim = part != OUR_CODE and all(c.tests_claim for c in ratios)
            yield replace(best, tests_claim=tests_claim, part=part)


def _times_on_libraries(runs: pd.DataFrame) -> Iterator[Comparison]:
    """Yield each rival's time over LoSAM's, with both on the paper's own libraries."""
    for rival, method in ON_LIBRARIES.items():
        for p in (0, 0.5, 1):
            logs = _log_ratios(at_headline(runs, {"linear": p}), method, "losam-libraries")
            whole = _is_whole(logs, 1, TIMED_SEEDS)
            ratio = _time_ratio(logs)
            yield Comparison(
                {"linear": p}, rival, TIME_RATIO, ratio, logs, MIN_TIME_RATIO, tests_claim=whole
            )


def _log_ratios(runs: pd.DataFrame, slower: str, faster: str) -> pd.Series:
    seconds = runs["order_seconds"] + runs["graph_seconds"]
    return differences(runs.assign(log=np.log(seconds)), slower, faster, "log")


def _time_ratio(logs: pd.Series) -> Difference:
    """The geometric mean of paired ratios, with its interval."""
    found = mean_difference(logs)
    mean, low, high = np.exp([found.mean, found.low, found.high])
    return replace(found, mean=mean, low=low, high=high)


STATEMENTS = [
    Statement(_extremes, ("Figure 3",)),
    Statement(_mixed, ("Figure 3",)),
    Statement(_half, ("Figure 4",)),
    Statement(_sample_size, ("Figure 5",)),
    Statement(
        _dense_and_wide,
        ("Figure 6", "Figure 7", "Figure 8"),
        "Section 5, Appendices G.5.1 and G.5.2",
        _dense_beyond_the_rule,
    ),
    Statement(_gaussian, ("Figure 9",), "Section 5, Appendix G.5.3"),
    Statement(_regressors, ("Figure 10",), "Section 5, Appendix G.5.4"),
    Statement(_dagma, ("Figure 11",), "Appendix G.5.5"),
    Statement(_sachs, ("Table 2",), variant=partial(_sachs, method="losam", dataset="sachs")),
    Statement(_speed, ("Table 3",), "Section 5, Appendix G.6", _times_on_libraries),
]
