"""Tiny made-up files with the names and columns of the real ones that the benchmarks read."""

import io
import zipfile

import numpy as np
import pandas as pd

from losam.evaluation.datasets.tier_tables import TABLES

ROWS = 120
FILES = {  # each one's binary columns, and then its others
    "tiers/hiv-results": ("any got hiv2004", "distvct age"),
    "tiers/crop-insurance": ("intensive takeup_survey male", "pre_takeup_rate age agpop"),
    "tiers/job-training": ("treat black hisp marr nodegree", "age educ re74 re75 re78"),
    "tiers/quit-smoking": (
        "qsmk sex race exercise active",
        "age school smokeintensity smokeyrs wt71 wt82_71",
    ),
    "whole/rotterdam": ("hormon death meno chemo", "year age size grade nodes pgr er dtime"),
    "whole/ames": ("a", "b c"),
    "whole/weather": ("a", "b c"),
    "trials/trial1": ("Treatment", "X_age YP_score"),
    "acic/x": ("a", "b c"),
    "acic/02": ("z", "y"),
    "graphs/asia": ("", "a b"),
    "graphs/dream4-1": ("", "a b"),
}


def write(folder):
    """Fill a folder, and return the entries of the three tables with tiers that it holds."""
    rng = np.random.default_rng(0)

    def save(name, frame):
        (folder / name).parent.mkdir(exist_ok=True)
        frame.to_csv(folder / f"{name}.csv", index=False)

    frames = {
        name: pd.DataFrame(
            {column: rng.integers(2, size=ROWS) for column in binary.split()}
            | {column: rng.random(ROWS) for column in others.split()}
        )
        for name, (binary, others) in FILES.items()
    }
    frames["whole/rotterdam"]["dtime"] *= 9000
    frames["whole/cps_mixtape"] = frames["tiers/job-training"].assign(
        treat=0, re78=rng.random(ROWS)
    )
    for name in ("asia", "dream4-1"):
        frames[f"graphs/{name}-edges"] = pd.DataFrame({"cause": ["a"], "effect": ["b"]})
    peer = {"set": 2, "method": "peer", "estimate": 0, "low": -1, "high": 1, "truth": 0, "sd": 1}
    frames["acic/peers"] = pd.DataFrame([peer])
    unit, time = np.divmod(np.arange(ROWS), 6)
    noise = rng.random((2, ROWS))
    frames["whole/castle"] = pd.DataFrame(
        {"sid": unit, "year": time, "post": 1 * ((unit < 9) & (time > 2)), "l_homicide": noise[0]}
    )
    frames["whole/Fatalities"] = pd.DataFrame(
        {"state": unit, "year": time, "beertax": 2 * noise[0], "fatal": noise[1], "pop": 1000}
    )
    states = np.where(unit == 0, "California", unit.astype(str))
    frames["whole/organ_donations"] = pd.DataFrame(
        {"State": states, "Quarter": time, "Quarter_Num": time + 1, "Rate": noise[0]}
    )
    entries = {}
    for name in ("first", "second", "third"):
        cause = rng.uniform(-1, 1, 8 * ROWS)
        frames[f"tiers/{name}"] = pd.DataFrame(
            {"a": cause, "b": cause**2 + rng.random(8 * ROWS) / 9}
        )
        entry = {"file": f"{name}.csv", "tiers": [["a"], ["b"]], "categorical": []}
        entries[name] = next(iter(TABLES.values())) | entry
    for name, frame in frames.items():
        save(name, frame)
    with zipfile.ZipFile(folder / "syntren_p20.zip", "w") as archive:
        for number in range(1, 11):
            linked = rng.random((500, 3)).cumsum(axis=1)  # of which the graph has only one edge
            for part, array in (("data", linked), ("DAG", np.eye(3, k=2))):
                np.save(content := io.BytesIO(), array)
                archive.writestr(f"syntren/{part}{number}.npy", content.getvalue())
    return entries
