"""A program written against the release c7f03d4. It must run unchanged for good."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import losam
from losam.cli import main

folder, cases = Path(sys.argv[1]), Path(__file__).parents[2] / "cases"
a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 300))
X = pd.DataFrame({"middle": 2 * a**2 + 0.4 * b, "end": 2 * a**2 + 0.4 * b + 0.5 * c, "start": a})

assert losam.causal_order(X, "likelihood-refined") == [2, 0, 1]
assert sorted(losam.causal_order(X, "kurtosis-sort")) == [0, 1, 2]
for directions in ("evidence", "likelihood"):
    assert losam.LoSAM(refine=True, directions=directions).fit(X).causal_order_ == [2, 0, 1]

found = losam.discover(X, method="likelihood-refined", keep=["outliers"], not_missing=["NA"])
header = ["cause", "effect", "strength", "shape", "confidence", "slope", "link", "direction"]
assert list(found.edges)[:9] == [*header, "verdict"]
assert set(found.edges["verdict"]) <= {"decided", "undecided", "given"}
assert set(found.graph.nodes) == set(X) and '"start" -> "middle"' in found.dagitty
assert len(losam.discover(cases / "frequency-rows.csv", counts="count").order) == 4

flags = "--keep outliers --not-missing NA --jobs 1 --roots feed"
assert main(["discover", str(cases / "farm.csv"), "-o", str(folder / "o"), *flags.split()]) == 0
