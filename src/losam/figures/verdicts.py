"""The verdicts as tables: a row for each claim, and in verdicts.csv a row for each comparison."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from losam.figures.summary import write_numbers
from losam.figures.text_tables import html_table, write_tables
from losam.files import write_text
from losam.scores.claims import Claim
from losam.scores.paired import INCONCLUSIVE, NOT_REPRODUCED, REPRODUCED

HEADER = [
    *("No.", "Claim", "Verdict", "Least favourable comparison"),
    *("Difference [95%]", "Held / open / refuted"),
]


def write_verdicts(claims: list[Claim], runs: pd.DataFrame, folder: Path) -> None:
    caption = (
        f"The paper's claims, judged on {len(runs):,} runs with up to {runs['seed'].nunique()} "
        f"seeds; {(runs['status'] != 'ok').sum()} runs failed. A positive difference favours LoSAM."
    )
    rows = list(map(_row, claims))
    write_tables(folder / "verdicts", caption, HEADER, rows)
    write_text(folder / "verdicts.fragment.html", f"<p>{caption}</p>{html_table(HEADER, rows)}")
    numbers = [
        {"claim": claim.number, "claim_verdict": claim.verdict, "verdict": c.verdict}
        | {"setting": c.setting, "rival": c.rival, "metric": c.metric}
        | {**asdict(c.difference), "claimed_above": c.above, "claimed_below": c.below}
        for claim in claims
        for c in claim.comparisons
    ]
    write_numbers(folder / "verdicts.csv", pd.DataFrame(numbers))


def _row(claim: Claim) -> list[object]:
    counts = Counter(comparison.verdict for comparison in claim.comparisons)
    tally = " / ".join(str(counts[kind]) for kind in (REPRODUCED, INCONCLUSIVE, NOT_REPRODUCED))
    which, size = "not run", ""
    if c := claim.deciding:
        d, sign = c.difference, "+" if c.tests_claim else ""
        which = f"{c.metric} against {c.rival} ({c.setting})"
        size = f"{d.mean:{sign}.3f} [{d.low:{sign}.3f}, {d.high:{sign}.3f}]"
    return [claim.number, claim.text, claim.verdict, which, size, tally]
