"""`losam effect` on real studies, on none of which an estimator was tuned."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from effects import FIRST_SEED
from joblib import Parallel, delayed
from measure import show
from numpy.random import default_rng
from public import data_folder

import losam
from losam.evaluation.datasets.tier_tables import TABLES

SHUFFLES = 6
ENOUGH_ROWS = 100  # from which baseline columns must not widen the interval


def shuffled() -> None:
    """Each trial's first primary outcome, with the arms shuffled so that there is no effect."""
    if not (folder := data_folder()):
        return

    def one(path: Path, seed: int) -> dict:
        trial = pd.read_csv(path)
        trial["Treatment"] = default_rng(FIRST_SEED + seed).permutation(trial["Treatment"])
        baseline = [name for name in trial if name.startswith("X_")]
        outcomes = [
            name
            for name in sorted(trial, key=lambda name: not name.startswith("YP_"))
            if name.startswith("Y")
            and (trial[name].nunique() == 2 or pd.api.types.is_numeric_dtype(trial[name]))
        ]
        question = trial[["Treatment", outcomes[0], *baseline]], "Treatment", outcomes[0]
        try:
            answer = losam.effect(*question, before=baseline, randomised=True)
        except ValueError as error:
            return {"trial": path.stem, "refused": str(error)}
        plain = losam.effect(*question, randomised=True)
        return {
            "trial": path.stem,
            "rows": answer.means["rows"].sum(),
            "covers": 1.0 * (answer.interval[0] <= 0 <= answer.interval[1]),
            "width": np.ptp(answer.interval) / np.ptp(plain.interval),
        }

    paths = sorted(folder.glob("trials/*.csv"))
    runs = Parallel(-1)(delayed(one)(path, seed) for path in paths for seed in range(SHUFFLES))
    runs = pd.DataFrame(runs, columns=["trial", "rows", "covers", "width", "refused"])
    widths = runs.query("rows >= @ENOUGH_ROWS")["width"]
    show(
        f"{len(paths)} trials, each shuffled {SHUFFLES} times",
        ["Covers", f"Width over the unadjusted, from {ENOUGH_ROWS} rows", "At most"],
        [[f"{runs['covers'].mean():.1%}", widths.mean(), widths.max()]],
    )
    refused = runs.dropna(subset="refused").groupby("trial")["refused"].agg(["size", "first"])
    show("Refused", ["Trial", "Times", "Why"], refused.itertuples())


def published() -> None:
    """Published questions, beside the answers that others found."""
    if not (folder := data_folder()):
        return

    def read(name: str) -> pd.DataFrame:
        return pd.read_csv(folder / f"{name}.csv")

    habits = [
        "sex",
        "race",
        "age",
        "school",
        "smokeintensity",
        "smokeyrs",
        "exercise",
        "active",
        "wt71",
    ]
    past = ["age", "educ", "black", "hisp", "marr", "nodegree", "re74", "re75"]
    tumour = ["year", "age", "meno", "size", "grade", "nodes", "pgr", "er", "chemo"]
    men = pd.concat([read("tiers/job-training").query("treat == 1"), read("whole/cps_mixtape")])
    roads = read("whole/Fatalities").eval("deaths = 10000 * fatal / pop")
    donors = read("whole/organ_donations").eval("law = State == 'California' and Quarter_Num > 3")
    questions = {
        "LaLonde; 1,794 in the trial": (men, "treat", "re78", {"before": past, "among": "treated"}),
        "NHEFS; 3.4 to 3.5": (read("tiers/quit-smoking"), "qsmk", "wt82_71", {"before": habits}),
        "castle laws; 0.02 by cohorts": (
            *(read("whole/castle"), "post", "l_homicide"),
            {"unit": "sid", "time": "year"},
        ),
        "beer tax; -0.64 by fixed effects": (
            *(roads, "beertax", "deaths"),
            {"unit": "state", "time": "year", "change": (0.2, 1.2)},
        ),
        "Rotterdam; about -0.08 by Cox": (
            *(read("whole/rotterdam"), "hormon", "death"),
            {"before": tumour, "among": "treated", "duration": "dtime", "horizon": 3652},
        ),
        "organ donors; -0.022 by fixed effects": (
            *(donors, "law", "Rate"),
            {"unit": "State", "time": "Quarter"},
        ),
    }
    table = []
    for name, (frame, cause, outcome, keywords) in questions.items():
        columns = [cause, outcome, *keywords.get("before", ())]
        answer = losam.effect(frame, cause, outcome, columns=columns, **keywords)
        warned = " ".join(text.split(". ")[0].split(":")[0] + "." for text in answer.warnings)
        table.append([name, answer.estimate, *answer.interval, warned])
    show(
        "Published questions", ["Question; reference", "Estimate", "Low", "High", "Warnings"], table
    )


def withheld() -> None:
    """Why estimates are withheld on the trials and the tables with tiers, as their files come.

    A trial is asked about its first two primary outcomes. In another table, the first column that
    can be a cause is asked about with two columns of the last tier, given the first tier.
    """
    if not (folder := data_folder()):
        return
    questions = []
    for path in sorted(folder.glob("trials/*.csv")):
        names = list(pd.read_csv(path, nrows=0))
        keywords = {"randomised": True, "before": [name for name in names if name[:2] == "X_"]}
        outcomes = [name for name in names if name.startswith("YP_")][:2]
        questions += [("trials", path, "Treatment", outcome, keywords) for outcome in outcomes]
    for entry in TABLES.values():
        path = folder / "tiers" / entry["file"]
        frame = pd.read_csv(path, sep="\t" if path.suffix == ".txt" else ",")
        earlier = [name for tier in entry["tiers"][:-1] for name in tier]
        cause = min(earlier, key=lambda name: frame[name].nunique() != 2)
        keywords = {"before": [x for x in entry["tiers"][0] if x != cause], "others": "after"}
        questions += [("tiers", path, cause, y, keywords) for y in entry["tiers"][-1][:2]]

    def reason_of(path: Path, cause: str, outcome: str, keywords: dict) -> str | None:
        try:
            return (losam.effect(path, cause, outcome, **keywords).reason or "").split(". ")[0]
        except ValueError:  # as for an outcome that is a category
            return None

    reasons = Parallel(-1)(delayed(reason_of)(*question[1:]) for question in questions)
    answered = [
        (*question, why)
        for question, why in zip(questions, reasons, strict=True)
        if why is not None
    ]
    rows = [[path.stem, cause, outcome, why] for _, path, cause, outcome, _, why in answered if why]
    counts = dict(Counter(question[0] for question in answered))
    show(f"Withheld, of these questions: {counts}", ["Table", "Cause", "Outcome", "Reason"], rows)
