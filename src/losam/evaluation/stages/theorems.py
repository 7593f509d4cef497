"""Count the regressions and tests of one study of the theorems."""

from pathlib import Path

import pandas as pd

from losam.evaluation.figures.summary import write_numbers
from losam.evaluation.theorems import counterexample
from losam.evaluation.theorems.studies import runs, settings


def run(inputs: list[Path], outputs: list[Path], study: str, seeds: int) -> None:
    """Write a row of counts for each setting, seed and method."""
    if study == "counterexample":
        rows = [row for seed in range(seeds) for row in counterexample.runs(seed)]
    else:
        rows = [
            row
            for setting in settings()
            if setting.study == study
            for seed in range(seeds)
            for row in runs(setting, seed)
        ]
    write_numbers(outputs[0], pd.DataFrame(rows))
