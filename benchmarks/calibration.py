"""Fit the curves of the refined method's edge probabilities: `make calibration`.

`direction` is fitted on the first 48 tables with tiers, and `link` on simulations and the first
five SynTReN networks. `make tiers syntren` fetches the files, or DATA=FOLDER names a copy.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from public import fit_refined
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from losam.discovery.verdicts import agreed_margins
from losam.evaluation.datasets import syntren, tier_tables
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.simulate import simulate
from losam.evaluation.datasets.tiers import tier_sample
from losam.methods.design import Design
from losam.methods.refined import calibration
from losam.methods.refined.agreement import margins_in_half
from losam.methods.refined.edge_probabilities import (
    EdgeEvidence,
    direction_probability,
    link_terms,
)
from losam.structure.local_score.metadata import Metadata

FIRST_SEED = 70_000  # far from the published ones
DRAWS, SMALL_TABLES, WIDE_TABLES = 2, 160, 40  # of each real table's rows; of simulations
PROMISED = 0.9  # share of the decided arrows that are right
FAULTS = ("hidden", "blurred", "selected", "pooled", "gaussian")

Labelled = list[tuple[EdgeEvidence, int]]  # a table's edges: right (1), reversed (-1) or neither


def main(folder: Path) -> None:
    tiers = [
        partial(tier_sample, number=k, path=folder / "tiers", n=1500)
        for k in range(tier_tables.FITTED_ON)
    ]
    draws = _labelled(tiers * DRAWS)
    tables = [_judged(draws[k :: len(tiers)]) for k in range(len(tiers))]
    networks = [
        partial(syntren.syntren_sample, number=k, path=folder / "syntren_p20.zip", n=500)
        for k in range(syntren.FITTED_ON)
    ]
    simulated = _labelled([_small] * SMALL_TABLES + [_wide] * WIDE_TABLES + networks)
    curve = direction_curve(tables)
    Path(calibration.__file__).write_text(
        f'"""{calibration.__doc__}"""\n\nDIRECTION = {curve}  # scale, power\n'
        f"DECIDED_FROM = {decided_from(tables, curve)}  # of `direction`\n"
        f"AGREED_DIRECTION = {agreed_curve(tiers)}  # the same, of the margin that the halves agree"
        f" on\nLINK = {link_weights(simulated)}  # of `link_terms`\n"
    )
    _show_left_out(tables)


def direction_curve(tables: list[np.ndarray], weights: np.ndarray | int = 1) -> tuple[float, ...]:
    """The scale and power of most likelihood, from tables of (nats, right)."""
    nats, right = np.concatenate(tables).T

    def loss(logs: np.ndarray) -> float:
        chance = direction_probability(nats, np.exp(logs)).clip(max=1 - 1e-12)
        return -np.sum(weights * np.log(np.where(right, chance, 1 - chance)))

    best = minimize(loss, [3.0, 0.0], method="Nelder-Mead")
    return tuple(np.exp(best.x).round(2).tolist())


def agreed_curve(sources: list) -> tuple[float, ...]:
    """The curve for `discover`, of the margins that its searches agree on.

    Each table counts once, as the edges of one table are right or wrong together.
    """

    def edges(make, seed: int) -> np.ndarray:
        sample = make(default_rng(seed))
        metadata = Metadata.none(*sample.X.shape)
        metadata.categorical[:] = sample.categorical
        in_half = partial(margins_in_half, Design(sample.X, [], metadata, None), 0)
        margins = agreed_margins(fit_refined(sample).assessment, lambda i, j: False, in_half)[0]
        signs = sample.truth - sample.truth.T
        return np.reshape(
            [(nats, signs[edge] > 0) for edge, nats in margins.items() if signs[edge]], (-1, 2)
        )

    tables = Parallel(-1)(
        delayed(edges)(make, FIRST_SEED + k) for k, make in enumerate(sources * DRAWS)
    )
    weights = np.concatenate([np.full(len(table), 1 / max(len(table), 1)) for table in tables])
    return direction_curve(tables, weights)


def decided_from(tables: list[np.ndarray], curve: tuple[float, ...]) -> float:
    """The least probability from which the edges, by the curve, are `PROMISED` right on average."""
    chances = np.sort(direction_probability(np.concatenate(tables)[:, 0], curve))[::-1]
    means = np.cumsum(chances) / np.arange(1, len(chances) + 1)
    return round(float(chances[means >= PROMISED][-1]), 2)


def link_weights(tables: list[Labelled]) -> tuple[float, ...]:
    """The logistic regression's weights. A table counts by the root of its edges."""
    rows = [(link_terms(e), sign != 0, len(edges) ** -0.5) for edges in tables for e, sign in edges]
    model = LogisticRegression(fit_intercept=False).fit(*map(list, zip(*rows, strict=True)))
    return tuple(model.coef_[0].round(2).tolist())


def _show_left_out(tables: list[np.ndarray]) -> None:
    parts = []
    for k, table in enumerate(tables):
        others = tables[:k] + tables[k + 1 :]
        chance = direction_probability(table[:, 0], curve := direction_curve(others))
        parts.append([chance, table[:, 1], chance >= decided_from(others, curve)])
    chance, right, decided = np.hstack(parts)
    band = np.where(decided, 4, np.digitize(chance, [0.6, 0.7, 0.8]))
    bands = [band == b for b in np.unique(band)]
    show(
        f"The fitted tables, {DRAWS} draws of each, under a curve that was fitted without it",
        ["Verdict", "Mean direction", "Share right", "Edges"],
        [
            [
                "decided" if decided[rows].all() else "undecided",
                chance[rows].mean(),
                right[rows].mean(),
                rows.sum(),
            ]
            for rows in bands
        ],
    )


def _judged(draws: list[Labelled]) -> np.ndarray:
    """A row for each edge between tiers: its nats, and whether it is right."""
    rows = [(e.scaled(e.margin), sign > 0) for edges in draws for e, sign in edges if sign]
    return np.reshape(rows, (-1, 2))


def _labelled(sources: list) -> list[Labelled]:
    def edges(make, seed: int) -> Labelled:
        truth = (sample := make(default_rng(seed))).truth
        evidence = fit_refined(sample).assessment.evidence
        return [(measured, truth[i, j] - truth[j, i]) for (i, j), measured in evidence.items()]

    return Parallel(-1)(delayed(edges)(make, FIRST_SEED + k) for k, make in enumerate(sources))


def _wide(rng: Generator) -> Sample:
    """Ten columns, of a kind that the model is meant for."""
    n = int(rng.choice([300, 1000]))
    kind = rng.choice(["mix", "mix", "weak", "yes-no", "counts", "ratings", ""])
    return simulate_measured(rng, str(kind), n=n) if kind else simulate(rng, n=n)


def _small(rng: Generator) -> Sample:
    """Two in five break the model, and a third are rounded."""
    d = int(rng.choice([2, 2, 3, 4, 6]))
    n = int(rng.choice([100, 300, 1000, 3000]))
    kind = str(
        rng.choice(["mix", "mix", "plain", "plain", "weak", "sigmoid-spread", "counts", "ratings"])
    )
    fault = rng.choice(FAULTS) if rng.random() < 0.4 else ""
    kind = {"hidden": "hidden", "gaussian": "gaussian-network"}.get(fault, kind)
    X = (sample := simulate_measured(rng, kind, d, n, density=1)).X
    n, d = X.shape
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
