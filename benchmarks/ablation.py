"""What each special move, refit and shortcut of `structure/` buys: the search with it turned off.

On tuning seeds of each simulated kind, and on the real tables that may be tuned on.
"""

import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import numpy as np
from joblib import Parallel, delayed
from measure import show
from numpy.random import Generator, default_rng
from public import data_folder, fit_refined

from losam.evaluation.datasets.measured import simulate_measured
from losam.evaluation.datasets.mechanism_classes import simulate_mechanism_class
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.simulate import simulate
from losam.evaluation.datasets.tier_tables import FITTED_ON
from losam.evaluation.datasets.tiers import tier_sample
from losam.evaluation.metrics.accuracy import retrieval
from losam.structure.noise import location_scale, robust

FIRST_SEED = 70_000
SEEDS = 8
REAL_ROWS = 500
KINDS: dict[str, Callable[[Generator], Sample]] = {
    "sparse": simulate,
    "dense": partial(simulate, density=2),
    "300 rows": partial(simulate, n=300),
    "interactions": partial(simulate_mechanism_class, mechanism="interaction", noise="heavy"),
    **{
        kind: partial(simulate_measured, kind=kind)
        for kind in ("spread", "log-normal", "warped", "ratings", "floor", "mix", "gross", "weak")
    },
    "unscaled": partial(simulate_measured, kind="unscaled", d=20, density=4),
    "Gaussian": partial(simulate_measured, kind="gaussian-network", d=20),
}


def _nothing(*arguments: object) -> tuple[()]:
    return ()


def _refits(*kept: object) -> dict[str, object]:
    return {
        f"noise.{model}.refits": kept
        for model in ("additive.Additive", "post_nonlinear.PostNonlinear")
    }


MOVES = "search.neighbourhood.Neighbourhood"
# For each part, what turns it off: new values for names in `losam.structure`.
PARTS: dict[str, dict[str, object]] = {
    "lone parents first": {"search.hill_climbing.single_parents": _nothing},
    "backward elimination": {"search.elimination.Elimination.proposals": _nothing},
    "the linear optimum": {"search.linear_optimum.LinearOptimum.proposals": _nothing},
    "joint additions": {f"{MOVES}._joint_additions": _nothing},
    "swaps": {f"{MOVES}._swaps": _nothing},
    "close reversals": {"tuning.CLOSE_REVERSAL": -np.inf},
    "wider moves": {"search.hill_climbing.wider_moves": _nothing},
    "the robust refit": _refits(location_scale.refit),
    "the varying scale": _refits(robust.refit),
    "refitting the plainest model": {"tuning.PLAIN_REFIT_REACH": 0},
    "pursuit on both scales": {"tuning.BOTH_PURSUITS": np.inf},
    "the interaction test": {"tuning.INTERACTION_GAIN": np.inf},
    "warm starts only when level": {"tuning.WARM_START_WITHIN": np.inf},
    "no pursuit of wide families": {"tuning.MAX_INPUTS": np.inf},
    "the score test of a basis": {"tuning.SCORE_TEST_GAIN": -np.inf},
}


def ablation() -> None:
    work = [(kind, seed) for kind in KINDS for seed in range(SEEDS)]
    work += [("real", k) for k in range(FITTED_ON)] if (folder := data_folder()) else []
    kinds = np.array([kind for kind, _ in work])
    real = kinds == "real"
    table = []
    with Parallel(-1) as parallel:
        runs = parallel(delayed(_with_each_off)(kind, seed, folder) for kind, seed in work)
    whole, *ablated = np.array(runs).swapaxes(0, 1)
    for part, without in zip(PARTS, ablated, strict=True):
        bought = {kind: np.mean((whole - without)[kinds == kind, 0]) for kind in KINDS}
        most = max(bought, key=bought.get)
        times = [
            f"{without[s, 1].sum() / whole[s, 1].sum() - 1:+.0%}" for s in (~real, real) if s.any()
        ]
        table.append([part, f"{np.mean([*bought.values()]):+.3f}", f"{bought[most]:+.3f}", most])
        table[-1] += times
    header = [
        "Part",
        "F1 bought",
        "at most",
        "on",
        "Time without it",
    ]
    if any(real):
        header.append("on real tables")
    show(f"Ablation, on {SEEDS} tables of each of {len(KINDS)} kinds", header, table)


def _with_each_off(kind: str, seed: int, folder) -> list[tuple[float, float]]:
    """F1 and processor seconds of the whole search, and then without each part."""
    rng = default_rng([FIRST_SEED + seed, len(kind)])
    found = []
    real = kind == "real"
    sample = tier_sample(rng, seed, folder / "tiers", REAL_ROWS) if real else KINDS[kind](rng)
    fit_refined(simulate(rng, d=3, n=50))  # so that no run is timed with the imports
    for changes in ({}, *PARTS.values()):
        with ExitStack() as stack:
            for name, value in changes.items():
                stack.enter_context(patch(f"losam.structure.{name}", value))
            start = time.process_time()
            adjacency = fit_refined(sample).adjacency
            found.append((retrieval(sample.truth, adjacency)[2], time.process_time() - start))
    return found
