"""Scores with known means, for testing what is drawn from them."""

import numpy as np

from losam.evaluation.metrics.runs import read_runs, write_runs


def made_up_runs(path, means, spread=0.02, failed=()):
    """30 seeds at each share of linear mechanisms with n = 300. `failed` holds (method, seed)."""
    rng, rows = np.random.default_rng(0), []
    for linear in (0, 0.25, 0.5, 0.75, 1):
        data = {"source": "scripts", "d": 10, "n": 300, "density": 1, "noise": "uniform"}
        data |= {"linear": linear, "dataset": f"scripts-d10-n300-k1-p{linear}-uniform"}
        for method, mean in means.items():
            noise = rng.normal(0, spread, 30)
            for seed, score in enumerate(mean + noise - noise.mean()):
                run = {"status": "ok", "a_top": score, "f1": score, "shd": 20 * (1 - score)}
                run |= {"order_seconds": 1.0, "graph_seconds": 0.5}
                run = {"status": "failed"} if (method, seed) in failed else run
                rows.append(data | run | {"method": method, "seed": seed})
    write_runs(path, rows)
    return read_runs(path)
