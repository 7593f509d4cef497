"""The report's section on the paper's theorems."""

from pathlib import Path

import numpy as np
import pandas as pd

from losam.evaluation.figures.embedding import embedded
from losam.evaluation.figures.theorems import REGRESSIONS
from losam.evaluation.metrics.claims import CONFIRMATION, at_headline

INTRODUCTION = (
    "The theorems need no clock: we count what each method asks for. The <b>oracle</b> answers"
    " every test exactly, from the true model, as the theorems assume. The <b>fits</b> answer from"
    " simulated rows."
)


def theorem_section(folder: Path, runs: pd.DataFrame) -> str:
    """The HTML of the four studies in `folder`, and of how the times in `runs` grow."""
    studies = [
        embedded(folder / "correctness", "<b>Correctness (Section 4.1).</b> "),
        embedded(folder / "roots", "<b>Covariates in root finding (Section 3).</b> "),
        embedded(folder / "regressions", "<b>Efficiency (Section 4.1).</b> ", REGRESSIONS),
        embedded(folder / "growth", "<b>Growth in d and n (Section 4.1).</b> "),
    ]
    return (
        f'<h2 id="theorems">The theorems</h2><p>{INTRODUCTION}</p>{"".join(studies)}'
        f"{_growth_in_seconds(runs)}"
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
