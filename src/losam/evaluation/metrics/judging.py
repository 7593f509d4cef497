"""From the comparisons that test a claim to its verdict. docs/workflow.md states the rule."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    REPRODUCED,
    TOO_SMALL,
    Difference,
    combined,
)

IN_PART = "reproduced in part"  # one part of the claim holds, and none is refuted
BORDERLINE = 0.1  # of an interval's half-width: less room than this to the claim's limit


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
    part: str = ""  # of a claim that says two things

    @property
    def verdict(self) -> str:
        if not self.tests_claim:
            return NOT_TESTED
        verdict = self.difference.verdict(self.above, self.below)
        # Runs that failed might have gone either way.
        return INCONCLUSIVE if verdict == REPRODUCED and self.difference.missing else verdict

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
        """The verdict with the open comparisons as the confirmation found them."""
        return combined(c.verdict for c in self.confirmation) if self.confirmation else None

    @property
    def overall(self) -> str:
        """The one verdict, from all the evidence."""
        if self.parts:
            return _of_parts(part.overall for part in self.parts)
        return TOO_SMALL if self.confirmed == INCONCLUSIVE else self.confirmed or self.verdict

    @property
    def borderline(self) -> bool:
        """Is it reproduced, with a comparison that only just holds?"""
        return self.overall == REPRODUCED and any(c.borderline for c in self.final)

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


def _of_parts(verdicts: Iterable[str]) -> str:
    found = set(verdicts)
    if NOT_REPRODUCED in found:
        return NOT_REPRODUCED
    if REPRODUCED in found:
        return REPRODUCED if len(found) == 1 else IN_PART
    return next(verdict for verdict in (INCONCLUSIVE, TOO_SMALL, NOT_TESTED) if verdict in found)
