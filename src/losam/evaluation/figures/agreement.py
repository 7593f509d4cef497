"""How our scores on Sachs agree with the paper's Table 2, cell by cell."""

import numpy as np
import pandas as pd

from losam.evaluation.figures import printed
from losam.evaluation.figures.selection import METRICS
from losam.evaluation.metrics.claims import BASELINES, SEEDS

# For each version of the data, the method that stands for the paper's LoSAM.
PAPERS_LOSAM = {"sachs-raw": "losam-hsic", "sachs": "losam"}
MAX_STANDARD_ERRORS = 2


def agreement(runs: pd.DataFrame, dataset: str) -> pd.DataFrame:
    """Return the paper's mean and SD for each method and metric, and whether ours agrees.

    The standard error is that of the difference between two independent means. A method with a
    failed run agrees in nothing.
    """
    cells = []
    for in_paper, printed_cells in printed.SACHS.items():
        method = PAPERS_LOSAM[dataset] if in_paper == "losam" else in_paper
        ours = runs[(runs["dataset"] == dataset) & (runs["method"] == method)]
        if ours.empty:
            continue
        for metric, (mean, sd) in zip(METRICS, printed_cells, strict=True):
            standard_error = np.sqrt(ours[metric].sem() ** 2 + sd**2 / SEEDS)
            z = (ours[metric].mean() - mean) / standard_error
            agrees = bool(abs(z) <= MAX_STANDARD_ERRORS and (ours["status"] == "ok").all())
            cells.append((method, metric, mean, sd, z, agrees))
    columns = ["method", "metric", "paper_mean", "paper_sd", "z", "agrees"]
    return pd.DataFrame(cells, columns=columns).astype({"agrees": bool})


def of_baselines(cells: pd.DataFrame) -> str:
    """Return such as "26 of the baselines' 27 cells"."""
    agrees = cells.loc[cells["method"].isin(BASELINES), "agrees"]
    return f"{agrees.sum()} of the baselines' {len(agrees)} cells"
