"""A program written against the release 0bfd2ce. It must run unchanged for good."""

import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import losam
from losam.cli import main

folder, cases = Path(sys.argv[1]), Path(__file__).parents[2] / "cases"
age, luck, noise, other = np.random.default_rng(0).normal(size=(4, 600))
X = pd.DataFrame({"age": age, "drug": age + luck > 0, "dose": age + other})
X = X.assign(pain=3 * age - 2 * X["drug"] + noise, ward=np.arange(600) % 30)
X = X.assign(sleep=X["pain"] + 2 * luck, ill=X["pain"] > 0)

roles = {"before": ["age", "dose"], "after": ["sleep"], "exclude": ["ward", "ill"]}
answer = losam.effect(X, "drug", "pain", **roles, among="all", random_state=1, n_jobs=1)
assert answer.interval[0] < answer.estimate < answer.interval[1] and round(answer.estimate) == -2
assert answer.bounds == answer.interval and answer.adjusted_for == ["age", "dose"]
assert list(answer.questions) == ["column", "if_before", "if_after"] and answer.questions.empty
assert all(type(text) is str for text in (*answer.notes, *answer.warnings))
assert pickle.loads(pickle.dumps(answer)).estimate == answer.estimate
assert "<svg" in answer._repr_html_()
answer.save(folder / "effect", overwrite=True)
written = {path.name for path in (folder / "effect").iterdir()}
assert written >= {"report.html", "effect.svg", "curve.csv", "questions.csv", "record.json"}
assert json.loads((folder / "effect/record.json").read_text("utf-8"))["rows"] == 600

few = X[["age", "drug", "pain"]]
assert round(losam.effect(few, "drug", "pain", before="age", among="treated").estimate) == -2
assert round(losam.effect(few, "drug", "pain", before=["age"], change=(1, 0)).estimate) == 2
assert losam.effect(few, "drug", "pain", knowledge=losam.Knowledge(roots=["age"])).adjusted_for
assert losam.effect(X, "drug", "ill", columns=["age", "drug", "ill"], before=["age"]).estimate < 0
clustered = losam.effect(X[["age", "dose", "pain", "ward"]], "dose", "pain", unit="ward")
assert clustered.bounds[0] <= clustered.estimate <= clustered.bounds[1]
counted = few.assign(count=2)
assert losam.effect(counted, "drug", "pain", counts="count", before=["age"]).estimate < 0

found = losam.discover(few.assign(when=pd.date_range("2020-01-01", periods=600)))
assert list(found.edges)[-4:] == ["link", "direction", "verdict", "margin"]
assert set(found.graph_with_hidden_causes) >= set(few)

flags = "--cause feed --outcome price --before light --change 0 1 --seed 2 --jobs 1 --verbose"
assert main(["effect", str(cases / "farm.csv"), "-o", str(folder / "o"), *flags.split()]) == 0
