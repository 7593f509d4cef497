"""A program written against the release 07cf9bf. It must run unchanged for good."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import losam
from losam.cli import main

folder, cases = Path(sys.argv[1]), Path(__file__).parents[2] / "cases"
a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 300))
X = pd.DataFrame({"middle": 2 * a**2 + 0.4 * b, "end": 2 * a**2 + 0.4 * b + 0.5 * c, "start": a})

for method in ("additive-refined", "das", "listen", "flop", "pc", "ges", "boss", "r2-sort"):
    assert sorted(losam.causal_order(X, method)) == [0, 1, 2]
for rule in ("cam", "likelihood", "lasso", "edge-discovery", "das"):
    assert losam.prune(X, [2, 0, 1], rule=rule, random_state=1)[0, 1] == 1
for noise in ("any", "additive"):
    assert losam.LoSAM(refine=True, noise=noise).fit(X).causal_order_ == [2, 0, 1]

found = losam.discover(cases / "panel.csv", lags=2, time="week", unit="shop", date_format=None)
header = ["cause", "effect", "strength", "shape", "confidence", "slope", "lag"]
assert list(found.edges)[:7] == header
assert ("ads", "sales", 1) in found.graph.edges(data="lag")
assert found.confounded == [] and found.stability is None
found = losam.discover(cases / "set-by-hand.csv", intervened="set", refuse_missing=True, as_is=True)
assert set(found.graph.edges) == {("a", "b"), ("b", "c")}
coded = X.assign(code=np.arange(300) % 3, how=np.resize(["", "start:low"], 300))
assert "code" in losam.discover(coded, categorical=["code"], shifted="how").order

flags = "--lags 1 --time week --unit shop --as-is --refuse-missing"
assert main(["discover", str(cases / "panel.csv"), "-o", str(folder / "o"), *flags.split()]) == 0
assert main(["discover", str(cases / "set-by-hand.csv"), "--shifted", "set"]) == 0
assert main(["discover", str(cases / "counts.csv"), "--categorical", "weeds"]) == 0
