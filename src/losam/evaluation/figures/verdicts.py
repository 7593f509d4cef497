"""The verdicts as tables: a row for each claim, and in verdicts.csv a row for each comparison."""

import re
from collections import Counter
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from losam.base.files import write_text
from losam.base.text_tables import html_table, write_tables
from losam.evaluation.figures.selection import METRICS
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.claims import CONFIRMATION, Claim, Comparison, least_favourable
from losam.evaluation.metrics.paired import INCONCLUSIVE, NOT_REPRODUCED, NOT_TESTED, REPRODUCED
from losam.methods.registry import METHODS

HEADER = ["No.", "Claim", "Verdict", "Evidence", "Held / open / refuted"]
SETTING_WORDS = {
    r"noise (\w+)": lambda m: f"{m[1].capitalize() if m[1] != 'uniform' else m[1]} noise",
    r"linear ([\d./]+)": r"p = \1",
    r"density (\d)": r"ER\1",
    r"\b([nd]) (\d)": r"\1 = \2",
    "dataset sachs": "Sachs",
}


def write_verdicts(claims: list[Claim], runs: pd.DataFrame, folder: Path) -> None:
    caption = (
        f"The paper's claims, judged on {len(runs):,} runs, of which"
        f" {(runs['status'] != 'ok').sum()} failed. Evidence is the least favourable comparison:"
        " LoSAM's lead, with its 95% interval."
    )
    header, rows = HEADER, list(map(_row, claims))
    if any(claim.confirmation for claim in claims):
        header = [*header, f"On seeds {CONFIRMATION[0]} to {CONFIRMATION[-1]}"]
        rows = [[*row, confirmation(claim)] for row, claim in zip(rows, claims, strict=True)]
    write_tables(folder / "verdicts", caption, header, rows)
    write_text(folder / "verdicts.fragment.html", f"<p>{caption}</p>{html_table(header, rows)}")
    numbers = [
        {"claim": claim.number, "claim_verdict": verdict, "verdict": c.verdict}
        | {"setting": c.setting, "rival": c.rival, "metric": c.metric}
        | {
            **asdict(c.difference),
            "claimed_above": c.above,
            "claimed_below": c.below,
            "seeds": seeds,
        }
        for claim in claims
        for seeds, verdict, comparisons in (
            ("paper", claim.verdict, claim.comparisons),
            ("confirmation", claim.confirmed, claim.confirmation),
        )
        for c in comparisons
    ]
    write_numbers(folder / "verdicts.csv", pd.DataFrame(numbers))


def evidence(claim: Claim) -> str:
    ratios = [c for c in claim.comparisons if c.metric == "time ratio" and c.difference.pairs > 1]
    if ratios:
        times = ", ".join(f"{_label(c.rival)} {c.difference.mean:.1f}" for c in ratios)
        return f"Our implementations are not the paper's. Their times over LoSAM's: {times}"
    if claim.verdict == NOT_TESTED or not claim.deciding:
        return "The paper's settings, methods and 30 seeds were not all run"
    return _in_words(claim.deciding)


def confirmation(claim: Claim) -> str:
    if not (deciding := least_favourable(claim.confirmation)):
        return ""
    verdict = "too small to tell" if claim.confirmed == INCONCLUSIVE else claim.confirmed
    held, undecided, refuted = _tally(claim.confirmation)
    return f"{verdict}: {_in_words(deciding)}; {held} held, {undecided} open, {refuted} refuted"


def _row(claim: Claim) -> list[object]:
    tally = "" if claim.verdict == NOT_TESTED else " / ".join(_tally(claim.comparisons))
    return [claim.number, claim.text, claim.verdict, evidence(claim), tally]


def _tally(comparisons: list[Comparison]) -> list[str]:
    counts = Counter(comparison.verdict for comparison in comparisons)
    return [str(counts[kind]) for kind in (REPRODUCED, INCONCLUSIVE, NOT_REPRODUCED)]


def _in_words(c: Comparison) -> str:
    setting, d = c.setting, c.difference
    for pattern, words in SETTING_WORDS.items():
        setting = re.sub(pattern, words, setting)  # type: ignore[call-overload]
    return (
        f"{METRICS[c.metric]} {d.mean:+.3f} [{d.low:+.3f}, {d.high:+.3f}] against {_label(c.rival)}"
        f" ({setting})"
    )


def _label(method: str) -> str:
    return (
        METHODS[method].label
        if method in METHODS
        else method.replace("losam-krr-", "kernel ridge, ")
    )
