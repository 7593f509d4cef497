"""From the comparisons that test a claim to its verdict. docs/workflow.md states the rule."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    REPRODUCED,
    TOO_SMALL,
    Difference,
    combined,
    judged,
)

IN_PART = "reproduced in part"  # one part of the claim holds, and none is refuted
BORDERLINE = 0.1  # of an interval's half-width: less room than this to the claim's limit
TIME_RATIO = "time ratio"  # in place of a metric: the rival's time over LoSAM's


@dataclass(frozen=True)
class Comparison:
    """LoSAM against one rival, on one metric in one setting."""

    changes: dict[str, Any]  # how the setting differs from the headline one
    rival: str
    metric: str
    difference: Difference  # LoSAM's lead, so for SHD the rival's minus LoSAM's
    values: pd.Series = field(compare=False, repr=False)  # by data set, n and seed
    above: float = 0.0  # the claim is that the difference lies between these two
    below: float = np.inf
    tests_claim: bool = True  # only if every one of the paper's settings and seeds was run
    part: str = ""  # of a claim that says several things
    is_gain: bool = False  # the difference is how much the lead grows with n

    @property
    def setting(self) -> str:
        """The setting as `verdicts.csv` gives it, such as "noise uniform, linear 0.25/0.5"."""
        if self.is_gain:
            return f"gain from n {self.changes['n'][0]} to {self.changes['n'][-1]}"
        return ", ".join(
            f"{key} {'/'.join(map(str, value)) if isinstance(value, list) else value}"
            for key, value in self.changes.items()
        )

    @property
    def key(self) -> tuple[str, str, str]:
        """What identifies it within a claim, whatever the seeds."""
        return self.setting, self.rival, self.metric

    @property
    def seeds(self) -> range:
        """The span of the seeds that it rests on."""
        seeds = [seed for _, _, seed in self.values.index]
        return range(min(seeds), max(seeds) + 1) if seeds else range(0)

    @property
    def verdict(self) -> str:
        return judged(self.difference, self.above, self.below) if self.tests_claim else NOT_TESTED

    @property
    def is_open(self) -> bool:
        """Whether it is inconclusive for lack of seeds, and not because runs failed."""
        return self.verdict == INCONCLUSIVE and not self.difference.missing

    @property
    def room(self) -> float:
        """How far its interval stays inside the claimed range."""
        return min(self.difference.low - self.above, self.below - self.difference.high)

    @property
    def borderline(self) -> bool:
        half_width = (self.difference.high - self.difference.low) / 2
        return self.verdict == REPRODUCED and self.room < BORDERLINE * half_width


@dataclass(frozen=True)
class Claim:
    """A claim of the paper, with the comparisons that test it."""

    number: int
    text: str
    section: str  # where the paper makes it
    figures: tuple[str, ...]  # the paper's figures and tables that show it
    comparisons: list[Comparison]
    confirmation: list[Comparison]  # those that were open, on the confirmation's seeds
    context: list[Comparison] = field(default_factory=list)  # reported, but no part of the rule
    pooled: list[Comparison] = field(default_factory=list)  # the comparisons on every seed run
    variant: "Claim | None" = None  # the same claim on other data, which decides nothing

    @property
    def source(self) -> str:
        """Such as "Section 5; Figure 3"."""
        first, *rest = self.figures
        return f"{self.section}; {first} to {rest[-1]}" if rest else f"{self.section}; {first}"

    @property
    def parts(self) -> list["Claim"]:
        """Each of the things that it says, as a claim. There are none if it says one thing."""
        names = dict.fromkeys(c.part for c in self.comparisons)
        if len(names) < 2:
            return []
        return [
            replace(
                self,
                text=name,
                comparisons=[c for c in self.comparisons if c.part == name],
                confirmation=[c for c in self.confirmation if c.part == name],
                pooled=[c for c in self.pooled if c.part == name],
            )
            for name in names
        ]

    @property
    def verdict(self) -> str:
        """The verdict without the confirmation's seeds."""
        if self.parts:
            return _of_parts(part.verdict for part in self.parts)
        return combined(comparison.verdict for comparison in self.comparisons)

    @property
    def confirmed(self) -> str | None:
        """The verdict of the open comparisons as the confirmation found them."""
        return combined(c.verdict for c in self.confirmation) if self.confirmation else None

    @property
    def evidence(self) -> list[Comparison]:
        """Its comparisons, each on the confirmation's seeds if it was run again there."""
        again = {c.key: c for c in self.confirmation}
        return [again.get(c.key, c) for c in self.comparisons]

    @property
    def incomplete(self) -> list[Comparison]:
        """The evidence in which a run failed."""
        return [c for c in self.evidence if c.tests_claim and c.difference.missing]

    @property
    def overall(self) -> str:
        """The one verdict, from all the evidence."""
        if self.parts:
            if self.incomplete and all(part.overall != NOT_REPRODUCED for part in self.parts):
                return INCONCLUSIVE
            return _of_parts(part.overall for part in self.parts)
        verdict = combined(c.verdict for c in self.evidence)
        if verdict == INCONCLUSIVE and self.confirmation and not self.incomplete:
            return TOO_SMALL
        return verdict

    @property
    def borderline(self) -> bool:
        """Whether it is reproduced, with a comparison that only just holds."""
        return self.overall == REPRODUCED and any(c.borderline for c in self.final)

    @property
    def final(self) -> list[Comparison]:
        """The evidence that has an interval, the least favourable first.

        Comparisons on one metric go by their distance from the claim's limit, and others by that
        distance in interval widths.
        """
        usable = [c for c in self.evidence if np.isfinite(c.difference.low)]
        verdict = combined(c.verdict for c in usable)
        mixed = len({c.metric for c in usable}) > 1

        def slack(c: Comparison) -> tuple[bool, float]:
            d = c.difference
            width = max(d.high - d.low, 1e-12) if mixed else 1.0
            return c.verdict != verdict, min(d.mean - c.above, c.below - d.mean) / width

        return sorted(usable, key=slack)

    @property
    def refuted(self) -> list[Comparison]:
        """The comparisons that contradict it, the least favourable first."""
        return [c for c in self.final if c.verdict == NOT_REPRODUCED]

    @property
    def deciding(self) -> Comparison | None:
        """The least favourable comparison behind the overall verdict."""
        return next(iter(self.final), None)


def _of_parts(verdicts: Iterable[str]) -> str:
    found = set(verdicts)
    if NOT_REPRODUCED in found:
        return NOT_REPRODUCED
    if REPRODUCED in found:
        return REPRODUCED if len(found) == 1 else IN_PART
    return next(verdict for verdict in (INCONCLUSIVE, TOO_SMALL, NOT_TESTED) if verdict in found)
