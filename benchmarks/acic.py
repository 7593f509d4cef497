"""The ACIC 2016 competition (Dorie et al., Statistical Science 2019): the effect on the treated.

DoubleML is compared if LightGBM is installed, and causallib's ten sets are scored if that is.
"""

import time
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from measure import show
from public import data_folder

import losam

Answer = tuple[float, float, float]  # the estimate, and the ends of its interval
HEADER = ["Method", "Root mean square error", "Median error", "Covers", "Width"]


def acic() -> None:
    """Errors and widths are in deviations of the outcome."""
    folder = data_folder()
    if not folder:
        return
    peers = pd.read_csv(folder / "acic/peers.csv")
    x = pd.read_csv(folder / "acic/x.csv")
    sets = [
        (x.join(pd.read_csv(folder / f"acic/{number:02}.csv")[["z", "y"]]), row["truth"], row["sd"])
        for number, row in peers.groupby("set").first().iterrows()
    ]
    methods = {"losam": _ours}
    if find_spec("lightgbm"):
        methods["DoubleML with LightGBM"] = _double_ml
    runs = _runs(methods, sets)
    rows = _summary(pd.concat([runs, peers]))
    show(f"ACIC, {len(sets)} sets, beside the published entries", HEADER, rows)
    seconds = runs.groupby("method")["seconds"].sum()
    show("Time over losam's", ["Method", "Ratio"], (seconds / seconds["losam"]).items())
    if find_spec("causallib"):
        rows = _summary(_runs({"losam": _ours}, list(_causallib_sets())))
        show("causallib's ten sets, which nothing was tuned on", HEADER, rows)


def _runs(methods: dict[str, Callable[[pd.DataFrame], Answer]], sets: list) -> pd.DataFrame:
    def one(name: str, table: pd.DataFrame, truth: float, sd: float) -> list:
        methods[name](table[:300].iloc[:, [0, 2, -2, -1]])  # imports are not timed
        start = time.perf_counter()
        return [name, *methods[name](table), truth, sd, time.perf_counter() - start]

    rows = Parallel(-1)(delayed(one)(name, *data) for data in sets for name in methods)
    return pd.DataFrame(
        rows, columns=["method", "estimate", "low", "high", "truth", "sd", "seconds"]
    )


def _summary(runs: pd.DataFrame) -> list[list]:
    rows = []
    for method, part in runs.groupby("method"):
        errors = (part["estimate"] - part["truth"]) / part["sd"]
        covers = part["truth"].between(part["low"], part["high"]).mean()
        width = np.mean((part["high"] - part["low"]) / part["sd"])
        rows.append(
            [method, np.mean(errors**2) ** 0.5, errors.abs().median(), f"{covers:.0%}", width]
        )
    return sorted(rows, key=lambda row: row[1])


def _ours(table: pd.DataFrame) -> Answer:
    answer = losam.effect(table, "z", "y", before=list(table)[:-2], among="treated")
    return answer.estimate, *answer.interval


def _double_ml(table: pd.DataFrame) -> Answer:
    from doubleml import DoubleMLData, DoubleMLIRM
    from lightgbm import LGBMClassifier, LGBMRegressor

    trees = {
        "n_estimators": 200,
        "learning_rate": 0.05,
        "num_leaves": 15,
        "n_jobs": 1,
        "verbose": -1,
    }
    data = DoubleMLData(pd.get_dummies(table, dtype=float), "y", "z")
    np.random.seed(0)  # noqa: NPY002  (it draws its folds from the global generator)
    model = DoubleMLIRM(data, LGBMRegressor(**trees), LGBMClassifier(**trees), score="ATTE").fit()
    return model.coef.item(), *model.confint().to_numpy()[0]


def _causallib_sets() -> Iterator[tuple[pd.DataFrame, float, float]]:
    folder = Path(find_spec("causallib").origin).parent / "datasets/data/acic_challenge_2016"
    x = pd.read_csv(folder / "x.csv")
    for number in range(1, 11):
        rows = pd.read_csv(folder / f"zymu_{number}.csv")
        y = rows["y1"].where(rows["z"] == 1, rows["y0"])
        truth = (rows["mu1"] - rows["mu0"])[rows["z"] == 1].mean()
        yield x.assign(z=rows["z"], y=y), truth, y.std()
