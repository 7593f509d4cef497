"""The paper's ten claims, each as paired comparisons of plain `losam` with other methods."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from losam.evaluation.metrics.columns import KEY, SECONDS
from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
    NOT_TESTED,
    REPRODUCED,
    TOO_SMALL,
    Difference,
    combined,
    differences,
    mean_difference,
    trend,
)

SEEDS = 30
CONFIRMATION = range(1000, 1300)
MARGIN = 0.05  # of A_top: what "close to", "matches" and "barely depends" are taken to allow
CHEAP = ("direct-lingam", "rand-sort", "var-sort")
SLOW = ("nhts", "resit", "nogam", "score", "cam")
BASELINES = ("caps", *SLOW, *CHEAP)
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
NEEDED = [*KEY, *HEADLINE, *SECONDS, "a_top", "f1", "shd"]


@dataclass(frozen=True)
class Comparison:
    """LoSAM against one rival, on one metric in one setting."""

    setting: str
    rival: str
    metric: str
    difference: Difference
    above: float = 0.0  # the claim is that the difference lies between these two
    below: float = np.inf
    tests_claim: bool = True  # only if every one of the paper's settings and seeds was run

    @property
    def verdict(self) -> str:
        if not self.tests_claim:
            return NOT_TESTED
        verdict = self.difference.verdict(self.above, self.below)
        # Runs that failed might have gone either way.
        return INCONCLUSIVE if verdict == REPRODUCED and self.difference.missing else verdict


@dataclass(frozen=True)
class Claim:
    """A claim of the paper, with the comparisons that test it."""

    number: int
    text: str
    comparisons: list[Comparison]
    confirmation: list[Comparison]  # those that were open, on the confirmation's seeds

    @property
    def verdict(self) -> str:
        return combined(comparison.verdict for comparison in self.comparisons)

    @property
    def overall(self) -> str:
        """The one verdict, from all the evidence. `verdict` is that of the paper's seeds alone."""
        return TOO_SMALL if self.confirmed == INCONCLUSIVE else self.confirmed or self.verdict

    @property
    def final(self) -> list[Comparison]:
        """The comparisons behind the overall verdict, the least favourable first.

        Those on one metric go by their distance from the claim's limit, and others by that
        distance in interval widths.
        """
        settled = [
            c for c in self.comparisons if not self.confirmation or c.verdict != INCONCLUSIVE
        ]
        usable = [c for c in (*settled, *self.confirmation) if np.isfinite(c.difference.low)]
        verdict = combined(c.verdict for c in usable)
        mixed = len({c.metric for c in usable}) > 1

        def slack(c: Comparison) -> tuple[bool, float]:
            d = c.difference
            width = max(d.high - d.low, 1e-12) if mixed else 1.0
            return c.verdict != verdict, min(d.mean - c.above, c.below - d.mean) / width

        return sorted(usable, key=slack)

    @property
    def deciding(self) -> Comparison | None:
        """The least favourable comparison behind the overall verdict."""
        return next(iter(self.final), None)

    @property
    def confirmed(self) -> str | None:
        """The verdict with the open comparisons as the confirmation found them."""
        return combined(c.verdict for c in self.confirmation) if self.confirmation else None


def judge_claims(runs: pd.DataFrame, altered: Sequence[str] = ()) -> list[Claim]:
    """Methods that a config has `altered` are not the paper's, and test nothing."""
    runs = runs.loc[runs["digits"].isna() & ~runs["method"].isin(altered), NEEDED]
    first = runs[runs["seed"] < CONFIRMATION.start]
    later = runs[runs["seed"].isin(CONFIRMATION)]
    claims = []
    for number, claim in enumerate(CLAIMS, 1):
        comparisons = list(claim(first))
        again = []
        if len(later) and combined(c.verdict for c in comparisons) == INCONCLUSIVE:
            again = [
                new
                for old, new in zip(comparisons, claim(later), strict=True)
                if old.verdict == INCONCLUSIVE
            ]
        whole = all(
            c.tests_claim and c.difference.pairs + c.difference.missing >= len(CONFIRMATION)
            for c in again
        )
        claims.append(
            Claim(number, " ".join(str(claim.__doc__).split()), comparisons, again if whole else [])
        )
    return claims


def _is_whole(values: pd.Series, datasets: int) -> bool:
    seeds = Counter(dataset for dataset, _, _ in values.index)
    return len(seeds) == datasets and min(seeds.values()) >= SEEDS


def _select(runs: pd.DataFrame, changes: dict[str, Any]) -> pd.DataFrame:
    wanted = changes if "dataset" in changes else HEADLINE | changes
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
    chosen = _select(runs, changes)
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
    """LoSAM is near the best baseline on purely nonlinear and on purely linear data."""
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
    """It is ahead at each sample size, and gains most from more rows."""
    for n in SIZES:
        yield from _against(runs, BASELINES, n=n)
    chosen = _select(runs, {"n": SIZES})
    for rival in BASELINES:
        values = differences(chosen, "losam", rival, "a_top")
        growth = trend(values, SIZES[-1] - SIZES[0])
        whole = _is_whole(values, len(SIZES))
        yield Comparison("gain from n 300 to 1000", rival, "a_top", growth, tests_claim=whole)


def _dense_and_wide(runs: pd.DataFrame) -> Iterator[Comparison]:
    """It stays ahead on dense graphs and with more variables."""
    for noise in NOISES:
        yield from _against(runs, BASELINES, density=2, noise=noise, linear=MIXED)
    for d in range(10, 51, 10):
        yield from _against(runs, CHEAP, d=d, n=2000)


def _gaussian(runs: pd.DataFrame) -> Iterator[Comparison]:
    """On nonlinear Gaussian data it is level with CAM and ahead of the others."""
    yield from _against(runs, ["cam"], between=(-MARGIN, np.inf), noise="gaussian", linear=0)
    yield from _against(runs, _without("cam"), noise="gaussian", linear=0)


def _regressors(runs: pd.DataFrame) -> Iterator[Comparison]:
    """The choice of regressor hardly changes its accuracy."""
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
    """It is 2 to 5 times faster than NHTS, RESIT, NoGAM, SCORE and CAM."""
    # Our implementations are not the paper's, so the ratios test nothing.
    chosen = _select(runs, {"linear": ALL_SHARES})
    chosen = chosen.assign(log=np.log(chosen["order_seconds"] + chosen["graph_seconds"]))
    for rival in SLOW:
        logs = mean_difference(differences(chosen, rival, "losam", "log"))
        mean, low, high = np.exp([logs.mean, logs.low, logs.high])
        ratio = replace(logs, mean=mean, low=low, high=high)
        yield Comparison("sparse, uniform", rival, "time ratio", ratio, 2, tests_claim=False)


CLAIMS: list[Callable[[pd.DataFrame], Iterator[Comparison]]] = [
    *(_extremes, _mixed, _half, _sample_size, _dense_and_wide),
    *(_gaussian, _regressors, _dagma, _sachs, _speed),
]
