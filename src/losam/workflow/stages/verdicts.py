"""Judge the paper's claims."""

from collections.abc import Sequence
from pathlib import Path

from losam.figures.verdicts import write_verdicts
from losam.scores.claims import judge_claims
from losam.scores.runs import read_runs


def run(inputs: list[Path], outputs: list[Path], altered: Sequence[str] = ()) -> None:
    runs = read_runs(inputs[0])
    write_verdicts(judge_claims(runs, altered), runs, outputs[0].parent)
