"""The time of `losam.discover` on real files, beside linear searches, and of its first run."""

import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from measure import Unit, headline, seconds, show
from public import data_folder

import losam
from losam.base.arrays import standardise
from losam.evaluation.datasets.tier_tables import FITTED_ON, TABLES
from losam.evaluation.datasets.tiers import tier_frame
from losam.methods.baselines import flop
from losam.tables.graph_input import table_for_graph
from losam.tables.options import ReadOptions


def real() -> None:
    """Andrey is compared if `andrey-core` is installed."""
    if not (folder := data_folder()):
        return
    unit = Unit()
    table = []
    losam.discover(headline(0, d=3, n=60))  # imports are not timed
    for name in ("ames.csv", "weather.csv"):
        path = folder / "whole" / name
        for jobs in (1, 2):
            unit.sample()
            table.append(
                [name, f"losam, {jobs} core(s)", seconds(losam.discover, path, n_jobs=jobs)]
            )
        codes = pd.DataFrame(table_for_graph(path, ReadOptions()).values)
        X = standardise(codes.fillna(codes.median()).to_numpy())  # the rivals take only numbers
        table.append([name, "FLOP, no restarts", seconds(flop.fit, X, 0, restarts=0)])
        if find_spec("andrey"):
            table.append([name, "Andrey's hill climbing", _andrey_seconds(X)])
    frames = [tier_frame(name, folder / "tiers") for name in list(TABLES)[:FITTED_ON]]
    frames = [frame.sample(min(len(frame), 1500), random_state=0) for frame in frames]
    for jobs in (1, 2):
        total = sum(seconds(losam.discover, frame, n_jobs=jobs) for frame in frames)
        table.append(["48 tables with tiers", f"losam, {jobs} core(s)", total])
    unit.sample()
    table.append(["the example", "losam's first run", _first_run()])
    rows = [[*row, row[-1] / unit.seconds] for row in table]
    show("Real files", ["Table", "Method", "Seconds", "Units"], rows, unit)


def _andrey_seconds(X: np.ndarray) -> float:
    import andrey

    andrey.hc(headline(0, d=3, n=60))
    return seconds(andrey.hc, X)


def _first_run() -> float:
    """Seconds of the command, with nothing compiled yet."""
    command = [Path(sys.executable).with_name("losam"), "discover", "docs/examples/greenhouse.csv"]
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"NUMBA_CACHE_DIR": empty}
        return seconds(subprocess.run, command, env=environment, check=True, capture_output=True)
