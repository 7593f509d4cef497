"""The report's section on the paper's theorems."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from losam.evaluation.figures import counterexample
from losam.evaluation.figures.embedding import embedded
from losam.evaluation.figures.theorems import REGRESSIONS
from losam.evaluation.metrics.claims import CONFIRMATION, at_headline

INTRODUCTION = (
    "The theorems need no clock: we count what each method asks for. The <b>oracle</b> answers"
    " every test exactly, from the true model, as the theorems assume. It treats each nonlinear"
    " mechanism as <b>generic</b>: none cancels or reproduces a term of another. The <b>fits</b>"
    " answer from simulated data."
)
MISSING_ASSUMPTION = (
    "<p><b>The correctness theorem needs one more assumption.</b> Let x1 = e1, x2 = x1 + e2 and"
    " x3 = x1 + (x2 − x1)² + 0.3 e3, with independent noises. This model is faithful and"
    " identifiable. Yet given x1, the residuals of x2 and x3 are both independent of x1, and"
    " neither is linear in the other. So with infinite data x2 ties with its own child,"
    " against the paper's ND Test and Consistency lemmas. The case is not generic: it needs x3's"
    " mechanism to cancel x2's exactly. With generic mechanisms the oracle finds no error.</p>"
)
LEADS = {
    "correctness": ("Correctness (Section 4.1).", ""),
    "counterexample": ("The counterexample.", counterexample.CAPTION),
    "roots": ("Covariates in root finding (Section 3).", ""),
    "regressions": ("Efficiency (Section 4.1).", REGRESSIONS),
    "growth": ("Growth in d and n (Section 4.1).", ""),
}


def theorem_section(folder: Path, studies: Collection[str], runs: pd.DataFrame) -> str:
    """Return the HTML of these studies in `folder`, and of how the times in `runs` grow."""
    shown = [
        embedded(folder / study, f"<b>{lead}</b> ", caption)
        for study, (lead, caption) in LEADS.items()
        if study in studies
    ]
    return (
        f'<h2 id="theorems">The theorems</h2><p>{INTRODUCTION}</p>{MISSING_ASSUMPTION}'
        f"{''.join(shown)}{_growth_in_seconds(runs)}"
    )


def _growth_in_seconds(runs: pd.DataFrame) -> str:
    """The powers of d and n that LoSAM's median time follows, in the paper's two experiments."""
    runs = runs[(runs["method"] == "losam") & (runs["seed"] < CONFIRMATION.start)]
    powers = []
    for varied, fixed in (("d", {"n": 2000}), ("n", {})):
        alike = at_headline(runs, {**fixed, varied: runs[varied].unique()})
        seconds = alike.groupby(varied)["order_seconds"].median().dropna()
        if len(seconds) > 2:
            power = np.polyfit(np.log(seconds.index), np.log(seconds), 1)[0]
            span = f"{varied} = {seconds.index.min()} to {seconds.index.max()}"
            powers.append(f"{varied}<sup>{power:.1f}</sup> ({span})")
    if not powers:
        return ""
    return (
        "<p>By the clock, our LoSAM's median time on ER1 graphs grows as"
        f" {' and as '.join(powers)}. Our tests use low-rank factors, and cost less than n².</p>"
    )
