"""A program written against the release 1c1c2fa. It must run unchanged for good."""

import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression

import losam
from losam.cli import main

folder = Path(sys.argv[1])
rng = np.random.default_rng(0)
age, luck, noise = rng.normal(size=(3, 400))
X = pd.DataFrame({"age": age, "drug": age + luck > 0, "pain": age - 2 * (age + luck > 0) + noise})
trial = pd.DataFrame({"age": age, "arm": luck > 0, "site": np.where(noise > 0, "north", "south")})
days = rng.exponential(np.where(trial["arm"], 200, 100))
last_seen = rng.uniform(50, 400, 400)
trial = trial.assign(days=np.minimum(days, last_seen), died=days < last_seen, w=1 + (age > 0))
firm, year = np.indices((40, 6)).reshape(2, -1)
panel = pd.DataFrame({"firm": firm, "year": 2000 + year, "law": 1 * (year >= 2 + 2 * (firm % 3))})
panel = panel.assign(tax=rng.normal(size=240))
panel["sales"] = firm + year + 2 * panel["law"] - panel["tax"] + rng.normal(size=240)

in_panel = {"unit": "firm", "time": "year", "others": "before"}
answers = {
    "observed": losam.effect(X, "drug", "pain", others="before", learner=LinearRegression()),
    "open": losam.effect(X.assign(sleep=X["pain"] + luck), "drug", "pain"),
    "trial": losam.effect(
        *(trial, "arm", "died"),
        **{"randomised": True, "before": ["age"], "duration": "days", "horizon": 100},
        **{"by": "site", "weights": "w", "scale": "ratio"},
    ),
    "cohorts": losam.effect(panel, "law", "sales", **in_panel),
    "two_way": losam.effect(panel, "tax", "sales", change=(0, 1), **in_panel),
}
for name, truth in {"observed": -2, "cohorts": 2, "two_way": -1}.items():
    assert abs(answers[name].estimate - truth) < 4 * answers[name].standard_error
followed = answers["trial"]
assert followed.interval[0] < followed.estimate < 1 and "losam" in followed.methods
assert list(followed.means) == ["value", "mean", "low", "high", "rows"]
assert list(followed.groups) == ["group", "estimate", "low", "high", "rows"]
assert list(followed.balance) == ["column", "unadjusted", "adjusted"]
assert list(answers["cohorts"].periods) == ["steps", "estimate", "low", "high"]
followed.save(folder / "trial")
written = {path.name for path in (folder / "trial").iterdir()}
assert written >= {"methods.txt", "means.csv", "groups.csv", "risks.csv", "risks.pdf", "effect.svg"}
assert json.loads((folder / "trial/record.json").read_text("utf-8"))["design"] == "trial"
assert pickle.loads(pickle.dumps(followed)).estimate == followed.estimate

found = losam.discover(X, exclude=["drug"])
estimator = losam.LoSAM(alpha=0.05).fit(X[["age", "pain"]])

trial.to_csv(folder / "trial.csv", index=False)
flags = "--cause arm --outcome died --randomised --duration days --horizon 100 --weights w"
flags += " --by site --scale odds-ratio --among all --others after"
assert main(["effect", str(folder / "trial.csv"), "-o", str(folder / "o"), *flags.split()]) == 0
