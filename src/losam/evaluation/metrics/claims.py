"""The paper's ten claims, each as paired comparisons of plain `losam` with other methods."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from math import prod
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from losam.evaluation.metrics.columns import KEY, SECONDS
from losam.evaluation.metrics.judging import Claim, Comparison
from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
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
ON_LIBRARIES = {"nhts": "nhts-libraries", "resit": "resit-lingam"}  # beside `losam-libraries`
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
}
NEEDED = [*KEY, *HEADLINE, *SECONDS, "digits", "standardise", "a_top", "f1", "shd"]


AHEAD = "Ahead at each size"
GAINS = "Improves fastest"
TIMED = "Against NHTS and RESIT"
UNTIMED = "Against NoGAM, SCORE and CAM"

Test = Callable[[pd.DataFrame], Iterator[Comparison]]


class Statement(NamedTuple):
    """A claim before it is judged. The docstring of `test` restates it."""

    test: Test
    figures: tuple[str, ...]
    section: str = "Section 5"
    context: Test | None = None


def judge_claims(runs: pd.DataFrame, altered: Sequence[str] = ()) -> list[Claim]:
    """Methods that a config has `altered` are not the paper's, and test nothing."""
    runs = runs.loc[~runs["method"].isin(altered), NEEDED]
    first = runs[runs["seed"] < CONFIRMATION.start]
    later = runs[runs["seed"].isin(CONFIRMATION)]
    claims = []
    for number, statement in enumerate(STATEMENTS, 1):
        comparisons = list(statement.test(first))
        again = []
        if len(later) and combined(c.verdict for c in comparisons) == INCONCLUSIVE:
            again = [
                new
                for old, new in zip(comparisons, statement.test(later), strict=True)
                if old.verdict == INCONCLUSIVE
            ]
        whole = all(
            c.tests_claim and c.difference.pairs + c.difference.missing >= len(CONFIRMATION)
            for c in again
        )
        claims.append(
            Claim(
                number,
                " ".join(str(statement.test.__doc__).split()),
                statement.section,
                statement.figures,
                comparisons,
                again if whole else [],
                list(statement.context(first)) if statement.context else [],
            )
        )
    return claims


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


def _against(
    runs: pd.DataFrame,
    rivals: Iterable[str],
    metric: str = "a_top",
    between: tuple[float, float] = (0.0, np.inf),
    **changes: Any,
) -> Iterator[Comparison]:
    """In the headline setting with these changes. A list of values pools their data sets."""
    chosen = at_headline(runs, changes)
    setting = ", ".join(
        f"{key} {'/'.join(map(str, np.ravel(np.array(value, object))))}"
        for key, value in changes.items()
    )
    for rival in rivals:
        values = differences(chosen, "losam", rival, metric)
        whole = _is_whole(values, prod(np.size(value) for value in changes.values()))
        yield Comparison(setting, rival, metric, mean_difference(values), *between, whole)


def _without(method: str) -> list[str]:
    return [baseline for baseline in BASELINES if baseline != method]


def _extremes(runs: pd.DataFrame) -> Iterator[Comparison]:
    """On purely nonlinear and on purely linear data, LoSAM does about as well as the best
    baseline."""
    for noise in NOISES:
        for p in (0, 1):
            yield from _against(runs, BASELINES, between=(-MARGIN, np.inf), noise=noise, linear=p)


def _mixed(runs: pd.DataFrame) -> Iterator[Comparison]:
    """With mixed mechanisms it beats every baseline under uniform noise, and all but DirectLiNGAM
    under Laplace noise."""
    yield from _against(runs, BASELINES, noise="uniform", linear=MIXED)
    yield from _against(runs, _without("direct-lingam"), noise="laplace", linear=MIXED)


def _half(runs: pd.DataFrame) -> Iterator[Comparison]:
    """With half the mechanisms linear it has the best A_top, F1 and SHD."""
    for noise in NOISES:
        for metric in ("a_top", "f1", "shd"):
            yield from _against(runs, BASELINES, metric, noise=noise)


def _sample_size(runs: pd.DataFrame) -> Iterator[Comparison]:
    """From 300 to 1000 rows it is ahead at each size, and improves fastest."""
    for n in SIZES:
        yield from (replace(c, part=AHEAD) for c in _against(runs, BASELINES, n=n))
    chosen = at_headline(runs, {"n": SIZES})
    for rival in BASELINES:
        values = differences(chosen, "losam", rival, "a_top")
        growth = trend(values, SIZES[-1] - SIZES[0])
        whole = _is_whole(values, len(SIZES))
        setting = "gain from n 300 to 1000"
        yield Comparison(setting, rival, "a_top", growth, tests_claim=whole, part=GAINS)


def _dense_and_wide(runs: pd.DataFrame, metric: str = "a_top") -> Iterator[Comparison]:
    """It keeps a lead on dense graphs, and with up to 50 variables."""
    for noise in NOISES:
        yield from _against(runs, BASELINES, metric, density=2, noise=noise, linear=MIXED)
    for d in range(10, 51, 10):
        yield from _against(runs, CHEAP, metric, d=d, n=2000)


def _dense_beyond_the_rule(runs: pd.DataFrame) -> Iterator[Comparison]:
    """The purely nonlinear and purely linear dense graphs, and the other two metrics."""
    for p in (0, 1):
        for noise in NOISES:
            yield from _against(runs, BASELINES, density=2, noise=noise, linear=p)
    for metric in ("f1", "shd"):
        yield from _dense_and_wide(runs, metric)


def _gaussian(runs: pd.DataFrame) -> Iterator[Comparison]:
    """On nonlinear Gaussian data it does about as well as CAM, and beats the others."""
    yield from _against(runs, ["cam"], between=(-MARGIN, np.inf), noise="gaussian", linear=0)
    yield from _against(runs, _without("cam"), noise="gaussian", linear=0)


def _regressors(runs: pd.DataFrame) -> Iterator[Comparison]:
    """Its accuracy is much the same with other regressors."""
    yield from _against(runs, KERNEL_RIDGE, between=(-MARGIN, MARGIN), n=300, linear=ALL_SHARES)


def _dagma(runs: pd.DataFrame) -> Iterator[Comparison]:
    """It is more accurate than DagmaLinear."""
    yield from _against(runs, ["dagma"], n=300, linear=ALL_SHARES)


def _sachs(runs: pd.DataFrame) -> Iterator[Comparison]:
    """On Sachs it comes first in A_top and F1, and second to DirectLiNGAM in SHD."""
    for metric in ("a_top", "f1"):
        yield from _against(runs, BASELINES, metric, dataset="sachs")
    yield from _against(runs, _without("direct-lingam"), "shd", dataset="sachs")


def _speed(runs: pd.DataFrame) -> Iterator[Comparison]:
    """It is up to 2 to 5 times faster than NHTS, RESIT, NoGAM, SCORE and CAM."""
    # "Up to" asks only for a setting in which the rival takes at least twice as long.
    timed = list(_times_on_libraries(runs))
    for rival in ON_LIBRARIES:
        ratios = [c for c in timed if c.rival == rival]
        best = max(ratios, key=lambda c: c.difference.mean)
        yield replace(best, tests_claim=all(c.tests_claim for c in ratios), part=TIMED)
    # These are our implementations and not the paper's, so their ratios test nothing.
    chosen = at_headline(runs, {"linear": ALL_SHARES})
    for rival in SLOW:
        if rival not in ON_LIBRARIES:
            ratio = _time_ratio(_log_ratios(chosen, rival, "losam"))
            yield Comparison(
                "sparse, uniform", rival, "time ratio", ratio, 2, tests_claim=False, part=UNTIMED
            )


def _times_on_libraries(runs: pd.DataFrame) -> Iterator[Comparison]:
    """Each rival's time over LoSAM's, with both on the paper's own parts."""
    for rival, method in ON_LIBRARIES.items():
        for p in (0, 0.5, 1):
            logs = _log_ratios(at_headline(runs, {"linear": p}), method, "losam-libraries")
            whole = _is_whole(logs, 1, TIMED_SEEDS)
            ratio = _time_ratio(logs)
            yield Comparison(f"linear {p}", rival, "time ratio", ratio, 2, tests_claim=whole)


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
    Statement(_sachs, ("Table 2",)),
    Statement(_speed, ("Table 3",), "Section 5, Appendix G.6", _times_on_libraries),
]
