"""Judge the paper's claims."""

from collections.abc import Sequence
from pathlib import Path

from losam.evaluation.figures.verdicts import write_verdicts
from losam.evaluation.metrics.claims import judge_claims
from losam.evaluation.metrics.runs import read_runs


def run(inputs: list[Path], outputs: list[Path], altered: Sequence[str] = ()) -> None:
    """Judge the paper's claims, and write the verdicts."""
    runs = read_runs(inputs[0])
    write_verdicts(judge_claims(runs, altered), runs, outputs[0].parent)
