"""How far `losam discover` can be trusted: its checks, its stability shares, and false edges."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from itertools import pairwise

import numpy as np
from causallearn.search.ConstraintBased import FCI
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from scipy.signal import lfilter

import losam
from losam.base.arrays import Floats
from losam.discovery.checks import CHECKS
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.mechanism_classes import MECHANISMS, NOISES, simulate_mechanism_class
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.simulate import simulate
from losam.methods.registry import load
from losam.methods.result import BIDIRECTED

FIRST_SEED = 90_000  # far from any that a threshold was chosen on
TABLES = 20
INDEPENDENT_TABLES = 30
SUBSAMPLES = 20
SHOWN = [name for name in CHECKS if name.startswith(("residual", "spread", "linear", "time"))]


def _warned_of(notices):
    return {notice.kind for notice in notices if notice.severity == "warning"}


def checks() -> None:
    cases: dict[str, Callable[[Generator], Floats]] = {
        "assumptions hold": lambda rng: _family(rng).X,
        "assumptions hold, the paper's simulator": lambda rng: simulate(rng).X,
        "two hidden causes": lambda rng: _family(rng, violation="confounder").X,
        "noise grows with its cause": lambda rng: _family(rng, violation="heteroscedastic").X,
        "linear Gaussian": lambda rng: _family(rng, linear=1, noise="gaussian").X,
        "one column in five levels": _levels,
        "one column autocorrelated at 0.5": _autocorrelated,
    }
    table = []
    for name, make in cases.items():
        raised = _for_each_seed(lambda rng, make=make: losam.discover(make(rng)).notices)
        shares = [np.mean([check in _warned_of(notices) for notices in raised]) for check in SHOWN]
        table.append([name, *(f"{share:.0%}" for share in shares)])
    show(f"Share of {TABLES} tables on which each check warns", ["Data", *SHOWN], table)


def stability() -> None:
    columns = []
    for make in (_family, simulate, lambda rng: _family(rng, violation="confounder")):
        pairs = np.concatenate(_for_each_seed(lambda rng, make=make: _shares(make(rng)), TABLES))
        column = []
        for low, high in pairwise(bounds := (0, 0.25, 0.5, 0.75, 0.9, 1)):
            true = pairs[(low < pairs[:, 0]) & (pairs[:, 0] <= high), 1]
            column.append(f"{true.mean():.0%} of {len(true)}" if len(true) else "none")
        columns.append(column)
    bands = [f"over {low:.0%}, up to {high:.0%}" for low, high in pairwise(bounds)]
    header = ["Stability", "Other families", "The paper's simulator", "With hidden causes"]
    title = f"Edges that are true, over {TABLES} tables with {SUBSAMPLES} subsamples each"
    show(title, header, zip(bands, *columns, strict=True))


def independent() -> None:
    table = []
    for kind in ("plain", "mix", "gross"):

        def edges(rng: Generator, kind: str = kind) -> int:
            return len(losam.discover(rng.permuted(simulate_measured(rng, kind).X, axis=0)).edges)

        table.append([kind, np.count_nonzero(_for_each_seed(edges, INDEPENDENT_TABLES))])
    show(
        "Ten independent columns", ["Kind", f"Tables with an edge, of {INDEPENDENT_TABLES}"], table
    )


def hidden() -> None:
    """At a size that CAM-UV can manage, and at the usual one without it."""

    def fci(X: Floats) -> np.ndarray:
        with redirect_stdout(io.StringIO()):
            marks = FCI.fci(X, show_progress=False)[0].graph
        return (marks == 1) & (marks.T == 1)

    def ours(X: Floats) -> np.ndarray:
        found = np.zeros((X.shape[1],) * 2, bool)
        for pair in losam.discover(X).confounded:
            found[pair] = True
        return found

    def cam_uv(X: Floats) -> np.ndarray:
        return load("cam-uv")(X, 0).adjacency == BIDIRECTED

    def counts(rng: Generator, method: Callable, kind: str, n: int, d: int) -> list[int]:
        sample = simulate_measured(rng, kind, d, n, density=1.5 if d > 5 else 1)
        found = np.triu(method(sample.X))
        true = np.triu(sample.confounded) > 0
        return [np.sum(found & true), true.sum(), np.sum(found & ~true)]

    table = []
    methods = {"losam discover": ours, "FCI": fci, "CAM-UV": cam_uv}
    for kind, n, d in (("hidden", 1000, 10), ("plain", 1000, 10), ("hidden", 500, 5)):
        for name in list(methods)[: 3 if d == 5 else 2]:
            work = partial(counts, method=methods[name], kind=kind, n=n, d=d)
            hits, true, false = np.sum(_for_each_seed(work), axis=0)
            table.append([f"{kind}, {n} × {d}", name, f"{hits} of {true}", false / TABLES])
    header = ["Tables", "Method", "Confounded pairs listed", "False pairs a table"]
    show(f"Hidden causes, in {TABLES} tables", header, table)


def _for_each_seed(work: Callable[[Generator], object], count: int | None = None) -> list:
    return Parallel(-1)(delayed(work)(default_rng(FIRST_SEED + k)) for k in range(count or TABLES))


def _family(rng: Generator, **changes: object) -> Sample:
    noises = [noise for noise in NOISES if noise != "gaussian"]
    drawn = {"mechanism": rng.choice(list(MECHANISMS)), "noise": rng.choice(noises)}
    return simulate_mechanism_class(rng, **drawn | changes)


def _levels(rng: Generator) -> Floats:
    X = _family(rng).X
    X[:, 0] = np.digitize(X[:, 0], np.quantile(X[:, 0], [0.2, 0.4, 0.6, 0.8]))
    return X


def _autocorrelated(rng: Generator) -> Floats:
    X = _family(rng).X
    series = lfilter([1], [1, -0.5], rng.normal(size=len(X)))
    return X[np.argsort(X[:, 0])][np.argsort(np.argsort(series))]


def _shares(sample: Sample) -> Floats:
    """A row for each edge that some subsample had: its share, and whether it is true."""
    found = losam.discover(sample.X, stability=SUBSAMPLES).stability
    return np.column_stack([found["edge_share"], sample.truth[found["cause"], found["effect"]]])
