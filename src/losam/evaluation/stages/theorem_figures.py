"""Draw the counts behind the theorems."""

from pathlib import Path

import pandas as pd

from losam.evaluation.figures.theorems import draw
from losam.evaluation.store import check_format


def run(inputs: list[Path], outputs: list[Path]) -> None:
    """Write a figure or a table for each study."""
    for path in inputs:
        counts = pd.read_csv(path)
        check_format(counts["format"].max(), path)
        draw(counts, outputs[0].with_name(counts["study"][0]))
