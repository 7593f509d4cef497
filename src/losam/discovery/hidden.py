"""Pairs that may share a cause which is not in the table."""

from itertools import combinations

import numpy as np

from losam.discovery.mechanisms import Mechanisms
from losam.numerics import kci
from losam.numerics.smooth_test import drift_p_value
from losam.numerics.threads import each

TESTED_ROWS = 1000  # with more, misfits too small to matter would set off the tests
CLOSE_CALL = 0.08  # nats a row by which an edge beats its reversal
LEVEL = 0.01  # shared out over the tests of each kind

Pair = tuple[int, int]


def suspect_pairs(fits: Mechanisms, d: int) -> tuple[list[Pair], list[Pair]]:
    """Edges whose residual depends on their cause, and pairs whose residuals are related."""
    rows = fits.shuffle[:TESTED_ROWS]
    modelled = [j for j in range(d) if fits.families[j].fit]
    residuals = dict(
        zip(
            modelled,
            each(lambda j: kci.embed(fits.residuals[j, rows].clip(-5, 5)), modelled),
            strict=True,
        )
    )
    edges = [(e.cause, e.effect) for e in fits.edges if e.effect in residuals]
    pairs = list(combinations(modelled, 2))

    def on_its_cause(edge: Pair) -> float:
        (cause, effect), fit = edge, fits.families[edge[1]].fit.fit
        p = kci.p_value(kci.embed(fits.columns[cause].view[rows]), residuals[effect])
        # A hidden cause fits neither way. A distortion's estimate alone would trip this finer test.
        if _is_close(fits, edge) and (not fit.extras or fit.log_scale is not None):
            p = min(
                p, drift_p_value(fits.columns[cause].ranked[rows], fits.residuals[effect, rows])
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


def rests_on_spread(fits: Mechanisms, edge: Pair, d: int) -> bool:
    """A varying spread can mimic a hidden cause so well that no test of the residual sees it."""
    cause, effect = edge
    return (
        cause < d and _is_close(fits, edge) and fits.families[effect].fit.fit.log_scale is not None
    )


def _is_close(fits: Mechanisms, edge: Pair) -> bool:
    return fits.margins.get(edge, np.inf) < CLOSE_CALL * len(fits.shuffle)
