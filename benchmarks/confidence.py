"""The calibration of an edge's confidence: where its weights come from, and how well it holds."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from sklearn.linear_model import LogisticRegression

from losam.discovery.confidence import confidence as confidence_of
from losam.discovery.confidence import evidence
from losam.discovery.fitting import fit_graph
from losam.discovery.hidden import confounded_pairs, suspect_pairs
from losam.discovery.mechanisms import Mechanisms
from losam.discovery.review import grounds
from losam.evaluation.datasets.light_tunnel import light_tunnel_sample
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.sachs import sachs_subsample
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.tuebingen import tuebingen_pair
from losam.evaluation.plan.experiments import LIGHT_TUNNEL
from losam.methods.design import design_for
from losam.numerics.threads import threads
from losam.tables.options import ReadOptions
from losam.tables.table import read_table

FITTED_ON, CHECKED_ON = 70_000, 90_000  # first seeds
BANDS = (0, 0.5, 0.7, 0.9, 0.97, 1.01)
FAULTS = ("hidden", "blurred", "selected", "pooled", "gaussian")


def fit_confidence() -> None:
    edges = np.concatenate(edges_of_each(_any_table, FITTED_ON, 360))
    features = [evidence(*row) for row in edges[:, 1:5]]
    model = LogisticRegression(C=10, fit_intercept=False).fit(features, edges[:, 0])
    print(f"WEIGHTS = np.array({model.coef_[0].round(2).tolist()})  # from {len(edges)} edges")


def confidence() -> None:
    cases = {
        "like those fitted on": (_any_table, 100),
        "the mix, n = 300": (lambda rng: simulate_measured(rng, n=300), 30),
        "linear Gaussian pairs": (
            lambda rng: simulate_measured(rng, "plain", 2, 1000, 1, 1, "gaussian"),
            100,
        ),
    }
    show_bands(
        "Simulated tables",
        {name: edges_of_each(make, CHECKED_ON, count) for name, (make, count) in cases.items()},
    )


def real_confidence() -> None:
    """The light tunnel is left out until `make light-tunnel` has fetched it."""
    cases = {
        "Tübingen pairs": Parallel(-1)(
            delayed(lambda k: _edges(tuebingen_pair(default_rng(k), k, 1000)))(k) for k in range(99)
        ),
        "Sachs, 853 rows": edges_of_each(
            lambda rng: sachs_subsample(rng, "observational", 853), 0, 1
        ),
    }
    if Path(LIGHT_TUNNEL).exists():
        cases["light tunnel, n = 1000"] = edges_of_each(
            lambda rng: light_tunnel_sample(rng, Path(LIGHT_TUNNEL), "reference", 1000), 0, 2
        )
    show_bands("Real tables", cases)


def show_bands(title: str, found: dict[str, list]) -> None:
    rows = []
    for name, tables in found.items():
        edges = np.concatenate(tables)
        stated = np.array([confidence_of(*row) for row in edges[:, 1:]]).round(2)
        bands = [edges[(low <= stated) & (stated < high), 0] for low, high in pairwise(BANDS)]
        rows.append([name, *(f"{b.mean():.0%} of {len(b)}" if len(b) else "none" for b in bands)])
    header = ["Data", *(f"{low:g} to {min(high, 1):g}" for low, high in pairwise(BANDS))]
    show(f"{title}: edges that are true, by their confidence", header, rows)


def edges_of_each(make, first: int, count: int) -> list:
    return Parallel(-1)(
        delayed(lambda k: _edges(make(default_rng(k))))(first + k) for k in range(count)
    )


def _edges(sample: Sample) -> np.ndarray:
    """A row for each edge found: whether it is true, then the grounds of its confidence."""
    table = read_table(sample.X, ReadOptions(as_is=True))
    design, d = design_for(table, 0, None, "losam-refined", []), len(table.names)
    with threads(1):
        fits = Mechanisms(design, fit_graph(design, "losam-refined", 0), 0)
        own = grounds(fits, confounded_pairs(suspect_pairs(fits, d), d), d)
    true = [sample.truth[table.names[e.cause], table.names[e.effect]] for e in fits.edges]
    return np.column_stack([true, np.reshape(own, (-1, 5))])


def _any_table(rng: Generator) -> Sample:
    """Two in five break the model."""
    size = {
        "d": int(rng.choice([2, 2, 3, 4, 6])),
        "n": int(rng.choice([100, 300, 1000, 3000])),
        "density": 1,
    }
    kind, fault = (
        str(rng.choice(["mix", "mix", "plain", "weak"])),
        rng.choice(FAULTS) if rng.random() < 0.4 else "",
    )
    if fault == "gaussian":
        return simulate_measured(rng, "plain", linear=1, noise="gaussian", **size)
    sample = simulate_measured(rng, "hidden" if fault == "hidden" else kind, **size)
    X, (n, d) = sample.X, sample.X.shape
    if fault == "blurred":  # each column is measured with an error of its own
        X = X + rng.uniform(0.1, 0.6, d) * rng.normal(size=(n, d))
    if fault == "selected":  # rows get into the table by their values
        X = X[np.argsort(X @ rng.normal(size=d) + rng.normal(size=n))[: n * 2 // 3]]
    if fault == "pooled":  # from sites that are not recorded
        X = X + 0.7 * rng.normal(size=(3, d))[rng.integers(3, size=n)]
    return Sample(X, sample.truth)
