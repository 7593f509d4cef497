"""What was found on each claim: one sentence for each part, and any remarks."""

from collections import Counter
from collections.abc import Callable, Iterator

from losam.base.messages import counted
from losam.evaluation.figures.phrases import (
    gap_in_words,
    joined,
    label_of,
    setting_of,
    with_interval,
)
from losam.evaluation.metrics.claims import MARGIN, OUR_CODE, SIZES
from losam.evaluation.metrics.judging import IN_PART, TIME_RATIO, Claim
from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    REPRODUCED,
    TOO_SMALL,
)

MAX_NAMED = 3  # refutations in a sentence; the others are counted
NOT_RUN = "These scores lack some of the settings, methods or seeds that it needs."
OURS = (
    f'The seeds are ours, and so is the margin of {MARGIN} in A_top that "about as well" and'
    ' "much the same" allow.'
)


def tally(claims: list[Claim]) -> str:
    """Return such as "5 reproduced (1 borderline), 3 not reproduced and 2 not tested"."""
    counts = Counter(claim.overall for claim in claims)
    kinds = REPRODUCED, IN_PART, NOT_REPRODUCED, TOO_SMALL, INCONCLUSIVE, NOT_TESTED
    words = {kind: f"{counts[kind]} {kind}" for kind in kinds if counts[kind]}
    if borderline := sum(claim.borderline for claim in claims):
        words[REPRODUCED] += f" ({borderline} borderline)"
    return joined(list(words.values()))


def verdict_of(claim: Claim) -> str:
    """Return the overall verdict as it is shown."""
    return f"{claim.overall}, borderline" if claim.borderline else claim.overall


def finding(claim: Claim) -> str:
    """Return what decided it. Each part of a claim has a line, with its own verdict."""
    lines = [_sentence(claim)]
    if claim.parts and claim.overall != NOT_TESTED:
        lines = [f"{part.text}: {verdict_of(part)}. {_sentence(part)}" for part in claim.parts]
    if (variant := claim.variant) and variant.overall != NOT_TESTED:
        lines.append(f"On standardised subsamples: {verdict_of(variant)}. {_sentence(variant)}")
    return "\n".join(lines)


def remarks(claim: Claim) -> list[str]:
    """Return what a careful reader should know beside the verdict."""
    if claim.overall == NOT_TESTED:
        return []
    sentences = [
        f"Against {label_of(c.rival)} ({setting_of(c)}), the interval passes by only {c.room:.2g}."
        for part in claim.parts or [claim]
        if part.borderline
        for c in [min((c for c in part.final if c.borderline), key=lambda c: c.room)]
    ]
    return [*sentences, *(REMARKS[claim.number](claim) if claim.number in REMARKS else ())]


def _sentence(claim: Claim) -> str:
    if claim.overall == INCONCLUSIVE and claim.incomplete:
        return _on_failed_runs(claim)
    if not claim.deciding or (claim.overall == NOT_TESTED and claim.text != OUR_CODE):
        return NOT_RUN
    if claim.deciding.metric == TIME_RATIO:
        return _on_speed(claim)
    named = claim.refuted[:MAX_NAMED] or [claim.deciding]
    sentence = "LoSAM's " + "; its ".join(map(gap_in_words, named))
    if claim.deciding.above < 0:
        sentence += f", {'beyond' if claim.refuted else 'against'} our margin of {MARGIN}"
    if unnamed := len(claim.refuted) - len(named) if claim.refuted else 0:
        sentence += f", and it fails {counted(unnamed, 'more comparison')}"
    if claim.refuted or len(claim.comparisons) == 1:
        return f"{sentence}."
    if claim.overall == REPRODUCED:
        return f"In the least favourable of {len(claim.comparisons)} comparisons, {sentence}."
    held = sum(c.verdict == REPRODUCED for c in claim.evidence)
    return (
        f"{held} of {len(claim.comparisons)} comparisons hold and none fails; at worst, {sentence}."
    )


def _on_failed_runs(claim: Claim) -> str:
    worst = max(claim.incomplete, key=lambda c: c.difference.missing)
    return (
        f"Runs failed in {counted(len(claim.incomplete), 'comparison')}, such as"
        f" {worst.difference.missing} of the {len(worst.values)} pairs against"
        f" {label_of(worst.rival)} ({setting_of(worst)}), and the runs that finished may not be"
        " typical. The column `reason` of runs.csv says why they failed."
    )


def _on_speed(claim: Claim) -> str:
    ratios = joined(
        [
            f"{label_of(c.rival)} takes up to {with_interval(c.difference, TIME_RATIO)} times as"
            f" long as LoSAM ({setting_of(c)})"
            for c in claim.comparisons
            if c.difference.pairs > 1
        ]
    )
    if claim.text == OUR_CODE:
        return f"In our numpy code {ratios}, but that does not time the code that the paper ran."
    return f"On the paper's libraries, {ratios}."


def _from_which_size(claim: Claim) -> Iterator[str]:
    unsettled = [c for c in claim.evidence if c.verdict != REPRODUCED and not c.is_gain]
    last = max((c.changes["n"] for c in unsettled), default=SIZES[-1])
    if last != SIZES[-1]:
        yield f"It is ahead of every baseline from n = {SIZES[SIZES.index(last) + 1]}."


def _beyond_the_rule(claim: Claim) -> Iterator[str]:
    known = [c for c in claim.context if c.tests_claim and not c.difference.missing]
    yield "Our rule is lenient here: it pools the mixed settings, and judges A_top alone."
    for p in (1, 0):
        pure = [c for c in known if c.changes.get("linear") == p]
        worst = min(pure, key=lambda c: c.difference.mean, default=None)
        if worst and worst.difference.mean < 0:
            yield f"LoSAM's {gap_in_words(worst)}."
    if verdicts := Counter(c.verdict for c in known if c.metric != "a_top"):
        yield (
            f"In F1 and SHD, {verdicts[REPRODUCED]} of the {verdicts.total()} comparisons hold,"
            f" {verdicts[INCONCLUSIVE]} are open and {verdicts[NOT_REPRODUCED]} fail."
        )


def _whose_code(claim: Claim) -> Iterator[str]:
    yield (
        "The paper ran CAM, SCORE and NoGAM from dodiscover, which no package index offers. RESIT"
        " is lingam's. The control flow of LoSAM, NHTS and CAM is our code, and their time is spent"
        " in scikit-learn, causal-learn, npeet and pyGAM. Our LoSAM and NHTS fit each regression"
        " once, where the authors' scripts repeat some. SCORE's and NoGAM's time is spent in our"
        " own numpy code, so their ratios get no verdict."
    )
    yield "Tables 3 to 8 time our compiled versions of all methods, and say nothing of this claim."


REMARKS: dict[int, Callable[[Claim], Iterator[str]]] = {
    2: lambda _: iter(
        ["The three mixed settings are pooled, so at one of them a rival may be level or ahead."]
    ),
    4: _from_which_size,
    5: _beyond_the_rule,
    10: _whose_code,
}
