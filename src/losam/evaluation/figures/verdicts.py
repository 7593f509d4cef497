"""The verdicts as tables: a row for each claim, and in verdicts.csv a row for each comparison."""

import re
from collections import Counter
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from losam.base.files import write_text
from losam.base.text_tables import html_table, write_tables
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.claims import CONFIRMATION, MARGIN, Claim, Comparison
from losam.evaluation.metrics.paired import (
    INCONCLUSIVE,
    NOT_REPRODUCED,
    NOT_TESTED,
    REPRODUCED,
    TOO_SMALL,
)
from losam.methods.registry import METHODS

HEADER = ["No.", "Claim", "Verdict", "What we found", "On the paper's 30 seeds alone"]
SETTING_WORDS = {
    r"noise (\w+)": lambda m: f"{m[1].capitalize() if m[1] != 'uniform' else m[1]} noise",
    r"linear ([\d.]+/[\d./]+)": lambda m: f"pooled over p = {m[1].replace('/', ', ')}",
    r"linear ([\d.]+)": r"p = \1",
    r"density (\d)": r"ER\1",
    r"\b([nd]) (\d)": r"\1 = \2",
    "dataset sachs": "Sachs",
}
REMARKS = {
    2: "The three mixed settings are pooled, so at one of them a rival may be level or ahead.",
    6: "In the authors' scripts this noise is a mixture of two Gaussians, and so is not Gaussian.",
}


def write_verdicts(claims: list[Claim], runs: pd.DataFrame, folder: Path) -> None:
    """verdicts.md, .tex, .html and .csv."""
    caption = (
        f"Of the paper's ten claims: {tally(claims)}. Judged on {len(runs):,} runs, of which"
        f" {(runs['status'] != 'ok').sum()} failed. Brackets are 95% intervals."
    )
    rows = [[c.number, c.text, c.overall, finding(c), c.verdict] for c in claims]
    write_tables(folder / "verdicts", caption, HEADER, rows)
    write_text(folder / "verdicts.fragment.html", f"<p>{caption}</p>{html_table(HEADER, rows)}")
    numbers = pd.DataFrame(
        {"claim": claim.number, "claim_verdict": verdict, "verdict": c.verdict}
        | {"setting": c.setting, "rival": c.rival, "metric": c.metric, **asdict(c.difference)}
        | {"claimed_above": c.above, "claimed_below": c.below, "seeds": seeds}
        | {"format": None, "overall_verdict": claim.overall}
        for claim in claims
        for seeds, verdict, comparisons in (
            ("paper", claim.verdict, claim.comparisons),
            ("confirmation", claim.confirmed, claim.confirmation),
        )
        for c in comparisons
    )
    write_numbers(folder / "verdicts.csv", numbers)


def tally(claims: list[Claim]) -> str:
    """Such as "5 reproduced, 3 not reproduced and 2 not tested"."""
    counts = Counter(claim.overall for claim in claims)
    kinds = REPRODUCED, NOT_REPRODUCED, TOO_SMALL, INCONCLUSIVE, NOT_TESTED
    *rest, last = (f"{counts[kind]} {kind}" for kind in kinds if counts[kind])
    return f"{', '.join(rest)} and {last}" if rest else last


def finding(claim: Claim) -> str:
    """What decided it, in plain words."""
    ratios = [c for c in claim.comparisons if c.metric == "time ratio" and c.difference.pairs > 1]
    if ratios:
        times = ", ".join(f"{label_of(c.rival)} {c.difference.mean:.1f}" for c in ratios)
        return f"Our implementations are not the paper's; their times over LoSAM's are {times}."
    if claim.overall == NOT_TESTED or not claim.deciding:
        return "The paper's settings, methods and 30 seeds were not all run."
    held = sum(c.verdict == REPRODUCED for c in (*claim.comparisons, *claim.confirmation))
    count = len(claim.comparisons)
    mixed = len({c.metric for c in claim.comparisons}) > 1
    if claim.overall not in (REPRODUCED, NOT_REPRODUCED):
        opening = f"{held} of its {count} comparisons hold, and none fails; at worst, "
    elif claim.overall == REPRODUCED and count > 1:
        opening = "Where it is least sure, " if mixed else "At its narrowest, "
    else:
        opening = ""
    seeds = f", on {len(CONFIRMATION)} new seeds" if claim.deciding in claim.confirmation else ""
    return f"{opening}{_in_words(claim.deciding)}{seeds}. {REMARKS.get(claim.number, '')}".strip()


def _in_words(c: Comparison) -> str:
    setting = setting_of(c)
    d = c.difference
    rival = label_of(c.rival)
    ahead = d.mean >= 0
    size, low, high = (d.mean, d.low, d.high) if ahead else (-d.mean, -d.high, -d.low)
    if c.metric == "shd":
        amount = f"makes {size:.1f} [{low:.1f}, {high:.1f}] {'fewer' if ahead else 'more'} errors"
    elif c.metric == "f1":
        amount = f"has an F1 {size:.2f} [{low:.2f}, {high:.2f}] {'higher' if ahead else 'lower'}"
    else:
        points = f"{round(100 * size)} [{round(100 * low)}, {round(100 * high)}]"
        amount = f"orders {points} {'more' if ahead else 'fewer'} in 100 true edges rightly"
    allowed = f", where the claim allows a gap of {100 * MARGIN:.0f}" if c.above < 0 else ""
    return f"LoSAM {amount} than {rival} ({setting}){allowed}"


def setting_of(c: Comparison) -> str:
    """A comparison's setting in words."""
    setting = c.setting
    for pattern, words in SETTING_WORDS.items():
        setting = re.sub(pattern, words, setting)  # type: ignore[call-overload]
    return setting


def label_of(method: str) -> str:
    """A rival's name in a sentence."""
    return (
        METHODS[method].label
        if method in METHODS
        else method.replace("losam-krr-", "with kernel ridge ")
    )
