"""Fit the weights of the refined method's chances: `make weights DATA=FOLDER`.

FOLDER holds `tiers/`, `syntren_p20.zip` and `graphs/`, as docs/development.md describes. It writes
the weights that are shipped, and for each real table those that were fitted without it.
"""

import json
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed
from numpy.random import Generator, default_rng
from public import GRAPHS, fit_refined, graph_sample
from sklearn.linear_model import LogisticRegression

from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.simulate import simulate
from losam.evaluation.datasets.syntren import FITTED_ON, syntren_sample
from losam.evaluation.datasets.tier_tables import TABLES
from losam.evaluation.datasets.tiers import tier_sample
from losam.evaluation.metrics.directions import kinds_of
from losam.methods.refined import beliefs
from losam.methods.refined.link_evidence import LinkEvidence

PACKAGE = Path(__file__).parents[1] / "src/losam"
FIRST_SEED = 70_000  # far from the published ones
DRAWS, SMALL_TABLES, WIDE_TABLES = 2, 240, 100  # of each real table's rows; of simulations
# Each source's total weight, in edges.
DIRECTION_SHARES = {"tiers": 300, "simulated": 200, "graphs": 45}
LINK_SHARES = {"simulated": 400, "graphs": 300}
RIDGE = 2.0  # on weights of terms at unit scale
FAULTS = ("hidden", "blurred", "selected", "pooled", "gaussian")


class Labelled(NamedTuple):
    """One table's edges: whether each is right (1), reversed (-1) or neither, and its kind."""

    source: str
    name: str
    evidence: list[LinkEvidence]
    signs: np.ndarray
    kinds: np.ndarray


def main(folder: Path) -> None:
    tables = collect(folder)
    names = sorted({table.name for table in tables if table.source != "simulated"})
    held_out = {name: fit([t for t in tables if t.name != name]) for name in names}
    shipped = fit(tables)
    terms = {part: list(own) for part, own in shipped.items()}
    rows = {name: [w for own in ws.values() for w in own.values()] for name, ws in held_out.items()}
    note = "Written by `make weights`: do not edit."
    (PACKAGE / "methods/refined/weights.py").write_text(
        f'"""The weights of the terms in `beliefs`. {note}"""\n\nWEIGHTS = {shipped!r}\n'
    )
    lines = ",\n".join(f" {json.dumps(name)}: {row}" for name, row in rows.items())
    (PACKAGE / "evaluation/datasets/held_out.json").write_text(
        f'{{"terms": {json.dumps(terms)},\n"without": {{\n{lines}\n}}}}\n'
    )
    print(f"fitted on {sum(len(t.signs) for t in tables):,} edges of {len(tables)} tables")


def collect(folder: Path) -> list[Labelled]:
    """The tables that Tübingen's pairs draw on are left out."""
    work = [
        ("tiers", name, partial(tier_sample, number=k, folder=folder / "tiers", n=1500))
        for k, name in enumerate(TABLES)
        if not TABLES[name]["in_tuebingen"]
    ] * DRAWS
    work += [("graphs", name, partial(graph_sample, folder=folder, name=name)) for name in GRAPHS]
    archive = folder / "syntren_p20.zip"
    work += [
        ("graphs", f"syntren {k}", partial(syntren_sample, number=k, archive=archive, n=500))
        for k in range(FITTED_ON)
    ]
    work += [("simulated", "", _small)] * SMALL_TABLES + [("simulated", "", _wide)] * WIDE_TABLES
    found = Parallel(-1)(delayed(_labelled)(*job, FIRST_SEED + k) for k, job in enumerate(work))
    return [table for table in found if table.evidence]


def fit(tables: list[Labelled]) -> dict[str, dict[str, float]]:
    """Trust tells simulations from real tables, which count alike, as do the four kinds."""
    told = [table for table in tables if table.source != "graphs"]
    simulated = np.array([table.source == "simulated" for table in told])
    shares = len(told) / 2 / np.where(simulated, simulated.sum(), (~simulated).sum())
    weights = {
        "trust": _logistic([beliefs.trust_terms(t.evidence) for t in told], simulated, shares)
    }
    trusts = [beliefs.trust_of(table.evidence, weights) for table in tables]
    edges = [(e, trust) for t, trust in zip(tables, trusts, strict=True) for e in t.evidence]
    source = np.repeat([t.source for t in tables], [len(t.signs) for t in tables])
    signs, kinds = (np.concatenate([getattr(t, key) for t in tables]) for key in ("signs", "kinds"))
    # A table counts by the root of its edges, so that no large one outvotes the rest.
    each = np.concatenate([np.full(len(t.signs), len(t.signs) ** -0.5) for t in tables])

    def shared_out(totals: dict[str, int], own: np.ndarray) -> np.ndarray:
        return sum(
            own * (source == s) * total / own[source == s].sum() for s, total in totals.items()
        )

    counts = np.bincount(kinds[(source == "tiers") & (signs != 0)])
    balanced = np.where(source == "tiers", 1 / counts[kinds], np.where(source == "graphs", each, 1))
    for part, terms, outcome, shares in (
        (
            "direction",
            beliefs.direction_terms,
            signs > 0,
            shared_out(DIRECTION_SHARES, balanced * (signs != 0)),
        ),
        ("link", beliefs.link_terms, signs != 0, shared_out(LINK_SHARES, each)),
    ):
        weights[part] = _logistic([terms(*edge) for edge in edges], outcome, shares)
    return weights


def _logistic(terms: list[dict], outcome: np.ndarray, shares: np.ndarray) -> dict[str, float]:
    X = np.array([list(own.values()) for own in terms], float)
    scale = np.sqrt(shares @ X**2 / shares.sum())
    model = LogisticRegression(C=1 / RIDGE, fit_intercept=False).fit(X / scale, outcome, shares)
    return dict(zip(terms[0], (model.coef_[0] / scale).round(2).tolist(), strict=True))


def _labelled(source: str, name: str, make, seed: int) -> Labelled:
    sample = make(default_rng(seed))
    evidence, kinds = fit_refined(sample, likelihood_alone=True).beliefs.evidence, kinds_of(sample)
    signs = np.array([sample.truth[i, j] - sample.truth[j, i] for i, j in evidence], int)
    own = [
        kinds[edge[::-1] if sign < 0 else edge] for edge, sign in zip(evidence, signs, strict=True)
    ]
    return Labelled(source, name, list(evidence.values()), signs, np.array(own, int))


def _wide(rng: Generator) -> Sample:
    """Ten columns, of a kind that the model is meant for."""
    n, kind = (
        int(rng.choice([300, 1000])),
        rng.choice(["mix", "mix", "weak", "yes-no", "counts", "ratings", ""]),
    )
    return simulate_measured(rng, str(kind), n=n) if kind else simulate(rng, n=n)


def _small(rng: Generator) -> Sample:
    """Two in five break the model, and a third are rounded."""
    d, n = int(rng.choice([2, 2, 3, 4, 6])), int(rng.choice([100, 300, 1000, 3000]))
    kind = str(
        rng.choice(["mix", "mix", "plain", "plain", "weak", "sigmoid-spread", "counts", "ratings"])
    )
    fault = rng.choice(FAULTS) if rng.random() < 0.4 else ""
    kind = {"hidden": "hidden", "gaussian": "gaussian-network"}.get(fault, kind)
    X = (sample := simulate_measured(rng, kind, d, n, density=1)).X
    if fault == "blurred":  # each column is measured with an error of its own
        X = X + rng.uniform(0.1, 0.6, d) * rng.normal(size=(n, d))
    if fault == "selected":  # rows get into the table by their values
        X = X[np.argsort(X @ rng.normal(size=d) + rng.normal(size=n))[: n * 2 // 3]]
    if fault == "pooled":  # from sites that are not recorded
        X = X + 0.7 * rng.normal(size=(3, d))[rng.integers(3, size=n)]
    if rng.random() < 1 / 3:
        X = np.round(X * 10 ** rng.uniform(0.7, 2.5, d))
    return Sample(X, sample.truth)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
