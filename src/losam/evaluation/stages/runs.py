"""Join the experiments' scores, with each shared run once."""

from pathlib import Path

import pandas as pd

from losam.evaluation.metrics.columns import KEY
from losam.evaluation.metrics.runs import read_runs, write_runs


def run(inputs: list[Path], outputs: list[Path]) -> None:
    """Join the scores of all jobs into `runs.csv`."""
    runs = pd.concat([read_runs(path) for path in inputs]).drop_duplicates(KEY)
    write_runs(outputs[0], runs.to_dict("records"), runs.columns)
