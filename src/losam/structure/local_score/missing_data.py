"""Local scores of families that were fitted on different rows, made comparable."""

from collections.abc import Sequence

import numpy as np

from losam.base.arrays import Bools
from losam.structure.local_score.family import Family


def paired_scores(families: Sequence[Family], n: int) -> list[float]:
    """The scores of one child's families, scaled to n rows.

    Each scores as its best subset does, less its gain over that on the rows that both have.
    Two gains measured on different rows differ by luck far more than a parent costs. In this chain
    the luck of the shared parents cancels.
    """
    scores: dict[tuple[int, ...], float] = {}
    done: list[tuple[Family, set[int]]] = []
    for family in sorted(families, key=lambda family: len(family.parents)):
        parents = set(family.parents)
        scores[family.parents] = family.score
        if not family.state or not np.isfinite(family.score):
            continue
        subsets = [other for other, other_parents in done if other_parents < parents]
        if subsets:
            rows = ~np.isnan(family.state.gains)
            anchor = subsets[int(np.argmax([_net_gain(other, rows) for other in subsets]))]
            lead = _net_gain(family, rows) - _net_gain(anchor, rows)
            scores[family.parents] = scores[anchor.parents] - lead * n / rows.sum()
        done.append((family, parents))
    return [scores[family.parents] for family in families]


def _net_gain(family: Family, rows: Bools) -> float:
    """Nats that a family gains over no parents on these rows, less its penalty."""
    return family.fitted.gains[rows].sum(dtype=float) - family.fitted.penalty
