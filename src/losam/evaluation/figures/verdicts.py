"""The verdicts as tables: a row for each claim, and in verdicts.csv a row for each comparison."""

from dataclasses import asdict, replace
from html import escape
from pathlib import Path

import pandas as pd

from losam.base.files import write_text
from losam.base.text_tables import html_table, write_tables
from losam.evaluation.figures import forest
from losam.evaluation.figures.explanations import explanation
from losam.evaluation.figures.findings import OURS, finding, remarks, tally, verdict_of
from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.metrics.judging import Claim

HEADER = ["No.", "Claim", "Verdict", "What we found", "Without the 300 new seeds"]


def write_verdicts(claims: list[Claim], runs: pd.DataFrame, folder: Path) -> None:
    """Write verdicts.md, .tex, .html and .csv, and the forest plot as verdicts.png and .pdf."""
    caption = (
        f"Of the paper's ten claims: {tally(claims)}. Judged on {len(runs):,} runs, of which"
        f" {(runs['status'] != 'ok').sum()} failed. CI is the confidence interval. {OURS}"
    )
    rows = [
        [c.number, f"{c.text} ({c.source})", verdict_of(c), finding(c), c.verdict] for c in claims
    ]
    notes = [
        f"Claim {claim.number}. {note}"
        for claim in claims
        for note in (
            *(f"{heading}: {text}" for heading, text in explanation(claim, runs).items()),
            " ".join(remarks(claim)),
        )
        if note
    ]
    write_tables(folder / "verdicts", caption, HEADER, rows, notes)
    fragment = f"<p>{escape(caption)}</p>{html_table(HEADER, rows)}"
    write_text(folder / "verdicts.fragment.html", fragment)
    write_numbers(folder / "verdicts.csv", pd.concat(map(_comparisons, claims)))
    forest.draw(claims, folder / "verdicts")


def _comparisons(claim: Claim) -> pd.DataFrame:
    """A row for each. Those that are no part of the rule have `context` for their seeds."""
    parts = {part.text: part.overall for part in claim.parts}
    context = [replace(c, tests_claim=False) for c in claim.context]
    if claim.variant:
        context += [replace(c, tests_claim=False) for c in claim.variant.evidence]
    return pd.DataFrame(
        {"claim": claim.number, "claim_verdict": verdict, "verdict": c.verdict}
        | {"setting": c.setting, "rival": c.rival, "metric": c.metric, **asdict(c.difference)}
        | {"claimed_above": c.above, "claimed_below": c.below, "seeds": seeds}
        | {"format": None, "overall_verdict": claim.overall}
        | {"part": c.part, "part_verdict": parts.get(c.part), "borderline": int(c.borderline)}
        for seeds, verdict, comparisons in (
            ("paper", claim.verdict, claim.comparisons),
            ("confirmation", claim.confirmed, claim.confirmation),
            ("context", None, context),
        )
        for c in comparisons
    )
