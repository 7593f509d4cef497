"""Judge the paper's claims."""

from pathlib import Path

from losam.figures.verdicts import write_verdicts
from losam.scores.claims import judge_claims
from losam.scores.runs import read_runs


def run(inputs: list[Path], outputs: list[Path]) -> None:
    runs = read_runs(inputs[0])
    write_verdicts(judge_claims(runs), runs, outputs[0].parent)
