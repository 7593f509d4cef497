"""How well the edge probabilities hold, on tables that their curves were not fitted on."""

from itertools import pairwise

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from measure import show
from numpy.random import default_rng
from public import GRAPHS, data_folder, fit_refined, frame_of, graph_sample

import losam
from losam.evaluation.datasets import tier_tables
from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.syntren import FITTED_ON, NETWORKS, syntren_sample
from losam.evaluation.datasets.tiers import tier_sample
from losam.evaluation.metrics.accuracy import halved, retrieval
from losam.methods.registry import load

FIRST_SEED = 90_000
TABLES = 30
SEEDS = 3
BANDS = (0, 0.5, 0.7, 0.9, 1.01)


def confidence() -> None:
    rngs = [default_rng(FIRST_SEED + k) for k in range(TABLES)]
    cases = {
        "the mix, n = 300": [simulate_measured(rng, n=300) for rng in rngs],
        "linear Gaussian pairs": [
            simulate_measured(rng, "plain", 2, 1000, 1, 1, "gaussian") for rng in rngs
        ],
    }
    if folder := data_folder():
        archive = folder / "syntren_p20.zip"
        cases["SynTReN"] = [
            syntren_sample(rngs[k], k, archive, 500) for k in range(FITTED_ON, NETWORKS)
        ]
    if folder and (folder / "graphs").is_dir():
        cases["other people's graphs"] = [graph_sample(rngs[0], folder, name) for name in GRAPHS]
    table = []
    for name, samples in cases.items():
        stated, true = np.concatenate(Parallel(-1)(delayed(_edges)(sample) for sample in samples)).T
        bands = [true[(low <= stated) & (stated < high)] for low, high in pairwise(BANDS)]
        shares = [f"{band.mean():.0%} of {len(band)}" if len(band) else "none" for band in bands]
        reached = bands[-1].sum() / sum(sample.truth.sum() for sample in samples)
        table.append([name, *shares, f"{reached:.0%}"])
    header = ["Data", *(f"{low:g} to {min(high, 1):g}" for low, high in pairwise(BANDS))]
    show("Edges that are true, by their confidence", [*header, "True edges that reach 0.9"], table)


def verdicts() -> None:
    """`losam.discover` on the tables with tiers, under three seeds each."""

    def edges(number: int) -> pd.DataFrame:
        sample = tier_sample(default_rng(FIRST_SEED + number), number, folder / "tiers", 1500)
        runs = [
            losam.discover(frame_of(sample), as_is=True, random_state=seed) for seed in range(SEEDS)
        ]
        rows = [
            {
                "scored": number >= tier_tables.FITTED_ON,
                "decided": edge.verdict == "decided",
                "direction": edge.direction,
                "sign": sample.truth[edge.cause, edge.effect]
                - sample.truth[edge.effect, edge.cause],
                "reversed": np.mean(
                    [
                        other.graph.has_edge(edge.effect, edge.cause)
                        for other in runs
                        if other is not run
                    ]
                ),
            }
            for run in runs
            for edge in run.edges.itertuples()
        ]
        return pd.DataFrame(rows)

    if not (folder := data_folder()):
        return
    found = pd.concat(Parallel(-1)(delayed(edges)(k) for k in range(len(tier_tables.TABLES))))
    table = []
    for name, part in (
        ("the 48", found[~found["scored"]]),
        ("the 30", found[found["scored"]]),
        ("all", found),
    ):
        for is_decided, rows in part.groupby("decided"):
            judged = rows[rows["sign"] != 0]
            shares = (
                np.mean(judged["sign"] > 0),
                judged["direction"].mean(),
                rows["reversed"].mean(),
            )
            table.append(
                [name, "decided" if is_decided else "undecided", len(judged) / SEEDS, *shares]
            )
    header = ["Tables", "Verdict", "Edges between tiers", "Right", "Mean `direction`"]
    show("Verdicts", [*header, "Reversed by another seed"], table)


def graphs() -> None:
    def f1(name: str) -> list[object]:
        sample = graph_sample(default_rng(0), folder, name)
        complete = sample.X[~np.isnan(sample.X).any(axis=1)]
        found = fit_refined(sample), load("flop")(complete, 0)
        return [name, *(retrieval(sample.truth, halved(result.adjacency))[2] for result in found)]

    if folder := data_folder():
        table = Parallel(-1)(delayed(f1)(name) for name in GRAPHS)
        show("F1 on other people's graphs", ["Table", "losam-refined", "FLOP"], table)


def _edges(sample: Sample) -> np.ndarray:
    """A row for each edge: its confidence as printed, and whether it is true."""
    chances = fit_refined(sample).assessment.probabilities
    rows = [
        [round(rated.link * rated.direction, 2), sample.truth[edge]]
        for edge, rated in chances.items()
    ]
    return np.reshape(rows, (-1, 2))
