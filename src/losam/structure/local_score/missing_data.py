"""Local scores of families that were fitted on different rows, made comparable."""

from collections.abc import Sequence

import numpy as np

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
        mine, parents = family.state, set(family.parents)
        scores[family.parents] = family.score
        if not mine or not np.isfinite(family.score):
            continue
        subsets = [other for other, theirs in done if theirs < parents]
        if subsets:
            rows = ~np.isnan(mine.gains)
            worth = [f.fitted.gains[rows].sum(dtype=float) - f.fitted.penalty for f in subsets]
            anchor, own = int(np.argmax(worth)), mine.gains[rows].sum(dtype=float) - mine.penalty
            scores[family.parents] = (
                scores[subsets[anchor].parents] - (own - worth[anchor]) * n / rows.sum()
            )
        done.append((family, parents))
    return [scores[family.parents] for family in families]
