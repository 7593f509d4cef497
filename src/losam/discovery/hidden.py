"""Pairs that may share a cause which is not in the table."""

from itertools import combinations

import numpy as np

from losam.base.arrays import Ints
from losam.discovery.mechanisms import is_location_scale
from losam.methods.refined.model import FittedModel
from losam.numerics import kci
from losam.numerics.smooth_test import drift_p_value
from losam.numerics.threads import each

TESTED_ROWS = 1000  # with more, misfits too small to matter would set off the tests
CLOSE_CALL = 0.08  # nats a row by which an edge beats its reversal
LEVEL = 0.01  # shared out over the tests of each kind

Pair = tuple[int, int]


def suspect_pairs(
    fits: FittedModel, edges: list[Pair], d: int, shuffle: Ints
) -> tuple[list[Pair], list[Pair]]:
    """Edges whose residual depends on their cause, and pairs whose residuals are related."""
    rows = shuffle[:TESTED_ROWS]
    modelled = [j for j in range(d) if fits.mechanism(j)]
    residuals = dict(
        zip(
            modelled,
            each(lambda j: kci.embed(fits.residuals[j, rows].clip(-5, 5)), modelled),
            strict=True,
        )
    )
    edges = [edge for edge in edges if edge[1] in residuals]
    pairs = list(combinations(modelled, 2))

    def on_its_cause(edge: Pair) -> float:
        (cause, effect), mechanism = edge, fits.mechanism(edge[1])
        assert mechanism
        fit = mechanism.noise
        p = kci.p_value(kci.embed(fits.columns[cause].design_column[rows]), residuals[effect])
        # A hidden cause fits neither way. A distortion's estimate alone would trip this finer test.
        if _is_close(fits, edge) and (not fit.extras or fit.log_scale is not None):
            p = min(
                p,
                drift_p_value(fits.columns[cause].dequantised[rows], fits.residuals[effect, rows]),
            )
        return p

    on_cause = each(on_its_cause, edges)
    on_residual = each(lambda pair: kci.p_value(*(residuals[k] for k in pair)), pairs)
    return (
        [edge for edge, p in zip(edges, on_cause, strict=True) if p < LEVEL / len(edges)],
        [pair for pair, p in zip(pairs, on_residual, strict=True) if p < LEVEL / len(pairs)],
    )


def confounded_pairs(suspects: tuple[list[Pair], list[Pair]], d: int) -> list[Pair]:
    """Either sign, between two of the table's own variables."""
    return sorted({(min(pair), max(pair)) for found in suspects for pair in found if max(pair) < d})


def rests_on_spread(fits: FittedModel, edge: Pair, d: int) -> bool:
    """A varying spread can mimic a hidden cause so well that no test of the residual sees it."""
    cause, effect = edge
    return cause < d and _is_close(fits, edge) and is_location_scale(fits.mechanism(effect))


def _is_close(fits: FittedModel, edge: Pair) -> bool:
    return fits.score_differences.get(edge, np.inf) < CLOSE_CALL * fits.n
