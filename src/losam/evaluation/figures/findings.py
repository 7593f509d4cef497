"""What was found on each claim, in plain words."""

import re
from collections import Counter
from collections.abc import Callable

from losam.evaluation.metrics.claims import AHEAD, CONFIRMATION, MARGIN, SIZES, TIMED
from losam.evaluation.metrics.judging import IN_PART, Claim, Comparison
from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    REPRODUCED,
    TOO_SMALL,
)
from losam.methods.registry import METHODS

SETTING_WORDS = {
    r"noise (\w+)": lambda m: f"{m[1].capitalize() if m[1] != 'uniform' else m[1]} noise",
    r"linear ([\d.]+/[\d./]+)": lambda m: f"pooled over p = {m[1].replace('/', ', ')}",
    r"linear ([\d.]+)": r"p = \1",
    r"density (\d)": r"ER\1",
    r"\b([nd]) (\d)": r"\1 = \2",
    "dataset sachs": "Sachs",
}
NOT_RUN = "The paper's settings and methods were not all run, or on too few seeds."
OURS = (
    f'The seeds are ours, and so is the margin of {MARGIN} in A_top that "about as well" and'
    ' "much the same" allow.'
)


def tally(claims: list[Claim]) -> str:
    """Such as "5 reproduced (1 borderline), 3 not reproduced and 2 not tested"."""
    counts = Counter(claim.overall for claim in claims)
    kinds = REPRODUCED, IN_PART, NOT_REPRODUCED, TOO_SMALL, INCONCLUSIVE, NOT_TESTED
    words = {kind: f"{counts[kind]} {kind}" for kind in kinds if counts[kind]}
    if borderline := sum(claim.borderline for claim in claims):
        words[REPRODUCED] += f" ({borderline} borderline)"
    *rest, last = words.values()
    return f"{', '.join(rest)} and {last}" if rest else last


def verdict_of(claim: Claim) -> str:
    """The overall verdict as it is shown."""
    return f"{claim.overall}, borderline" if claim.borderline else claim.overall


def finding(claim: Claim) -> str:
    """What decided it. Each part of a claim has a line, with its own verdict."""
    if claim.overall == NOT_TESTED:
        return NOT_RUN
    if claim.parts:
        return "\n".join(f"{p.text}: {verdict_of(p)}. {_of_part(p)}" for p in claim.parts)
    return _of_part(claim)


def setting_of(c: Comparison) -> str:
    """A comparison's setting in words."""
    setting = c.setting
    for pattern, words in SETTING_WORDS.items():
        setting = re.sub(pattern, words, setting)  # type: ignore[call-overload]
    return setting


def label_of(method: str) -> str:
    """A rival's name in a sentence."""
    if method in METHODS:
        return METHODS[method].label
    return method.replace("losam-krr-", "with kernel ridge ")


def _of_part(claim: Claim) -> str:
    if claim.comparisons[0].metric == "time ratio":
        return _on_speed(claim)
    if claim.overall == NOT_TESTED or not claim.deciding:
        return NOT_RUN
    held = sum(c.verdict == REPRODUCED for c in (*claim.comparisons, *claim.confirmation))
    count = len(claim.comparisons)
    mixed = len({c.metric for c in claim.comparisons}) > 1
    if claim.overall not in (REPRODUCED, NOT_REPRODUCED):
        opening = f"{held} of its {count} comparisons hold, and none fails; at worst, "
    elif claim.overall == REPRODUCED and claim.deciding.difference.mean < 0:
        opening = "At worst, "
    elif claim.overall == REPRODUCED and count > 1:
        opening = "Where it is least sure, " if mixed else "At its narrowest, "
    else:
        opening = ""
    seeds = f", on {len(CONFIRMATION)} new seeds" if claim.deciding in claim.confirmation else ""
    sentences = [f"{opening}{_in_words(claim.deciding)}{seeds}."]
    if claim.borderline:
        closest = min((c for c in claim.final if c.borderline), key=lambda c: c.room)
        rival = label_of(closest.rival).removeprefix("with ")
        sentences.append(f"Against {rival}, the interval passes by only {closest.room:.2g}.")
    if claim.number in REMARKS:
        sentences.append(REMARKS[claim.number](claim))
    return " ".join(filter(None, sentences))


def _in_words(c: Comparison) -> str:
    d = c.difference
    ahead = d.mean >= 0
    size, low, high = (d.mean, d.low, d.high) if ahead else (-d.mean, -d.high, -d.low)
    if c.metric == "shd":
        amount = f"makes {size:.1f} [{low:.1f}, {high:.1f}] {'fewer' if ahead else 'more'} errors"
    elif c.metric == "f1":
        amount = f"has an F1 {size:.2f} [{low:.2f}, {high:.2f}] {'higher' if ahead else 'lower'}"
    else:
        points = f"{round(100 * size)} [{round(100 * low)}, {round(100 * high)}]"
        amount = f"orders {points} {'more' if ahead else 'fewer'} in 100 true edges rightly"
    if c.setting.startswith("gain"):
        amount = f"gains {size:.2f} [{low:.2f}, {high:.2f}] {'more' if ahead else 'less'} in A_top"
    allowed = f", where we allow a gap of {100 * MARGIN:.0f}" if c.above < 0 else ""
    setting = setting_of(c).removeprefix("gain ")
    return f"LoSAM {amount} than {label_of(c.rival)} ({setting}){allowed}"


def _on_speed(claim: Claim) -> str:
    if claim.text != TIMED:
        return "The paper ran these from dodiscover, which no package index offers."
    ratios = [
        f"{label_of(c.rival)} takes up to {d.mean:.1f} [{d.low:.1f}, {d.high:.1f}] times as long"
        f" as LoSAM ({setting_of(c)})"
        for c in claim.comparisons
        for d in [c.difference]
    ]
    least = min(c.difference.mean for c in claim.context)
    return (
        f"On the paper's libraries, {', and '.join(ratios)}; the least ratio in any setting is"
        f" {least:.1f}. Our LoSAM caches more of its fits than the authors' does."
    )


def _from_which_size(claim: Claim) -> str:
    unsettled = {c.setting for c in claim.final if c.verdict != REPRODUCED}
    last = max((n for n in SIZES if f"n {n}" in unsettled), default=SIZES[-1])
    if claim.text != AHEAD or last == SIZES[-1]:
        return ""
    return f"It is ahead of every baseline from n = {SIZES[SIZES.index(last) + 1]}."


def _beyond_the_rule(claim: Claim) -> str:
    known = [c for c in claim.context if c.tests_claim]
    sentences = ["Our rule is kind here: it pools the mixed settings, and judges A_top alone."]
    for p in (1, 0):
        pure = [c for c in known if c.setting.endswith(f"linear {p}")]
        worst = min(pure, key=lambda c: c.difference.mean, default=None)
        if worst and worst.difference.mean < 0:
            sentences.append(
                f"LoSAM trails {label_of(worst.rival)} by {-worst.difference.mean:.2f} in A_top"
                f" ({setting_of(worst)})."
            )
    if verdicts := Counter(c.verdict for c in known if c.metric != "a_top"):
        sentences.append(
            f"In F1 and SHD, {verdicts[REPRODUCED]} of the {verdicts.total()} comparisons hold,"
            f" {verdicts[INCONCLUSIVE]} are open and {verdicts[NOT_REPRODUCED]} fail."
        )
    return " ".join(sentences)


REMARKS: dict[int, Callable[[Claim], str]] = {
    2: lambda _: (
        "The three mixed settings are pooled, so at one of them a rival may be level or ahead."
    ),
    4: _from_which_size,
    5: _beyond_the_rule,
    6: lambda _: (
        "In the authors' scripts this noise is a mixture of two Gaussians, and so is not Gaussian."
    ),
}
