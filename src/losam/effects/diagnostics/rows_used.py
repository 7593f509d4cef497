"""Which rows were analysed, and with what sampling weights."""

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.effects.data.dataset import Dataset
from losam.effects.designs.base import Fit


def note_rows(data: Dataset, notices: Notices) -> None:
    """Say which rows were left out."""
    if len(data.outliers):
        notices.note(
            Kind.OUTLIERS,
            f"left out {data.table.sheet.where(data.outliers)}, where the treatment is an outlier"
            f" (see {option('keep', ['outliers'])})",
        )
    if len(data.places) + len(data.outliers) < len(data.table.values):
        notices.note(
            Kind.DROPPED,
            f"used a random {len(data.places):,} of the rows, which keeps any rare arm or event"
            " and is weighted to stand for all",
        )


def rows_left_out(fit: Fit) -> dict[str, int]:
    """Count the rows that were not analysed, by the reason."""
    data = fit.data
    in_table = len(data.table.values)
    uncompared = np.isnan(fit.estimate.outcome)
    counts = {
        "set aside on reading": data.source.rows - len(np.unique(data.table.sheet.places)),
        "outlier in the treatment": len(data.outliers),
        "not in the random sample": in_table - len(data.outliers) - len(data.places),
        "treatment or outcome missing": int(np.sum(~data.observed)),
        fit.design.exclusion: int(np.sum(uncompared & data.observed)),
    }
    return {reason: count for reason, count in counts.items() if count}


def note_weights(data: Dataset, notices: Notices) -> None:
    """Give Kish's effective sample size, if there are sampling weights."""
    if weights := data.table.sheet.roles.get("weights"):
        s = data.weights
        notices.note(
            Kind.WEIGHTS,
            f"rows are weighted by {weights.name!r}; the effective sample size is"
            f" {s.sum() ** 2 / (s @ s):,.0f} of {len(s):,}",
            [weights.name],
        )
