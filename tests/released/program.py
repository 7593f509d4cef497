"""A program written against the first release, fe174d2. It must run unchanged for good."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import losam
from losam.cli import main

folder = Path(sys.argv[1])
a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 300))
X = pd.DataFrame({"middle": 2 * a**2 + 0.4 * b, "end": 2 * a**2 + 0.4 * b + 0.5 * c, "start": a})
CHAIN = [[0, 1, 0], [0, 0, 0], [1, 0, 0]]

assert losam.causal_order(X) == losam.causal_order(X, "losam-refined", 1, n_jobs=2) == [2, 0, 1]
for method in "losam-printed random-refined direct-lingam resit score nogam caps cam nhts".split():  # noqa: SIM905
    assert sorted(losam.causal_order(X.to_numpy(), method=method, random_state=0)) == [0, 1, 2]
assert losam.prune(X, [2, 0, 1], cutoff=0.001).tolist() == CHAIN

known = losam.Knowledge(
    roots=["start"],
    outcomes=["end"],
    tiers=[["start"], ["end"]],
    required=[("middle", "end")],
    forbidden=[("start", "end")],
)
parts = dict.fromkeys(["regressor", "independence_test", "mutual_information"], "compiled")
model = losam.LoSAM(
    alpha=0.02, refine=True, knowledge=known, random_state=3, n_jobs=1, **parts
).fit(X)
assert (model.causal_order_, model.roots_, model.adjacency_matrix_.tolist()) == (
    [2, 0, 1],
    [2],
    CHAIN,
)
assert (list(model.feature_names_in_), model.n_features_in_) == (list(X), 3)

X.assign(note="x").to_csv(file := folder / "t.csv", index=False, sep=";", decimal=",")
reading = {"exclude": ["note"], "drop_missing": True, "missing": ["-999"], "number_repeats": True}
reading |= {"header_row": 1, "encoding": "utf-8", "delimiter": ";", "decimal": ",", "sheet": None}
found = losam.discover(
    file,
    method="losam-refined",
    knowledge=known,
    stability=2,
    random_state=0,
    n_jobs=1,
    verbose=False,
    **reading,
)
assert list(found.edges)[:5] == ["cause", "effect", "strength", "shape", "stability"]
assert list(found.stability) == ["cause", "effect", "edge_share", "ancestor_share"]
assert (found.order, list(found.graph.edges)) == (
    ["start", "middle", "end"],
    [("start", "middle"), ("middle", "end")],
)
assert all(isinstance(text, str) for text in found.notes + found.warnings)
found.save(folder / "out", overwrite=True)

flags = "--method cam --seed 1 -j 1 --overwrite --columns middle,end --drop-missing --missing NA"
flags += " --number-repeats --header-row 1 --encoding utf-8 --delimiter ; --decimal ,"
assert main(["discover", str(file), "-o", str(folder / "out"), *flags.split()]) == 0
flags = "--exclude note --roots start --outcomes end --tier start --tier end --stability 2"
flags += " --require middle end --forbid start end"
assert main(["discover", str(file), *flags.split()]) == 0
