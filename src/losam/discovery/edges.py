"""One edge in the user's units: its strength, shape, slope and curve."""

from dataclasses import dataclass, field

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.methods.refined.edge_probabilities import UNDECIDED
from losam.methods.refined.model import FittedModel

ROWS = 5000
POINTS = 500
GRID = 50
BACKGROUND = 40
ONE_WAY = 0.7  # share of a curve's travel that must be net, for it to have a slope
MONOTONE = 0.95  # the same share, for a probability's curve to be called linear


@dataclass(frozen=True)
class Edge:
    """One edge between nodes, by index, with what is known of it."""

    cause: int
    effect: int
    strength: float = np.nan  # share of what the effect's other causes leave that this explains
    linear: bool = True
    slope: float = np.nan
    confidence: float = np.nan
    # In the table's units. `curve` is the fit, averaged over the other causes, and `points` are the
    # data with those causes' part taken out. For a category, both are of the probability of
    # `level`.
    curve: Floats = field(default_factory=lambda: np.empty((2, 0)))
    points: Floats = field(default_factory=lambda: np.empty((2, 0)))
    level: int | None = None
    link: float = np.nan  # the probability that the two are directly linked
    direction: float = np.nan  # and, if they are, that the arrow points the right way
    verdict: str = UNDECIDED
    margin: float = np.nan  # nats lost by reversing or removing it


def describe_edge(model: FittedModel, cause: int, effect: int) -> Edge:
    """An edge of the model, from its first `ROWS` rows."""
    ends = (cause, effect)
    others = [i for i in model.parents(effect) if i != cause]
    family = model.mechanism(effect)
    without = model.mechanism(effect, others)
    if not family or not without:
        return Edge(*ends)
    rows = family.rows[:ROWS]
    source = model.columns[cause]
    child = family.child
    x, y = source.recorded[rows], child.recorded[rows]
    grid, shares = _grid(x)
    background = rows[: BACKGROUND if without.parents else 1]
    picks = [
        np.repeat(rows[grid], len(background)) if i == cause else np.tile(background, len(grid))
        for i in family.parents
    ]
    surface = family.predict(picks, len(picks[0]))
    fitted = family.predict([rows] * len(picks), len(rows))
    level = None
    surface = surface.reshape(*surface.shape[:-1], len(grid), len(background))
    if surface.ndim == 3:  # a category: show the level whose probability moves most
        k = int(np.ptp(surface.mean(axis=2), axis=1).argmax())
        at_level = child.values == np.unique(child.values[child.rows])[k]
        level = int(np.bincount(child.recorded[at_level].astype(int)).argmax())
        surface = surface[k]
        fitted = fitted[k]
        y = 1.0 * at_level[rows]
    curve = surface.mean(axis=1)

    # What a straight model leaves is a variance. Otherwise it is the same thing in entropy power.
    strength = 0.0
    if family.is_additive:
        rest = without.predict([rows] * len(without.parents), len(rows))
        strength = 1 - np.var(y - fitted) / np.var(y - rest)
    if strength < 0.001:
        gain = model.likelihood_gain(effect, others)
        strength = max(0.0, -np.expm1(-2 * gain / len(child.rows)))

    if child.categorical and level is None and len(np.unique(y)) > 2:  # all but one level pooled
        return Edge(*ends, float(strength))
    adjusted = without.parents and child.levels > 10
    shown = np.interp(x, x[grid], curve) + y - fitted if adjusted else y
    two_valued = 2 in (len(grid), child.levels)
    slope = (
        np.nan
        if level is not None or (source.categorical and len(grid) > 2)
        else _slope(x[grid], curve, shares, 0.0 if two_valued else y.std())
    )
    # Any curve through two points is a line, and any probability levels off.
    steps = np.diff(curve)
    is_monotone = abs(steps.sum()) >= MONOTONE * np.abs(steps).sum()
    linear = (two_valued and is_monotone and not np.isnan(slope)) or _is_straight(x[grid], surface)
    return Edge(
        *ends,
        float(strength),
        linear,
        slope,
        np.nan,
        np.array([x[grid], curve]),
        np.array([x, shown])[:, :POINTS],
        level,
    )


def _grid(x: Floats) -> tuple[Ints, Floats]:
    """Rows spread over both the range and the ranks of x, and the share of x nearest to each."""
    ranking = np.argsort(x, kind="stable")
    ordered = x[ranking]
    low, high = np.quantile(x, [0.002, 0.998])
    even = np.searchsorted(ordered, np.linspace(low, high, GRID)).clip(max=len(x) - 1)
    values, first = np.unique(ordered, return_index=True)
    if len(values) > GRID:
        values = np.unique(ordered[np.r_[even, np.linspace(0, len(x) - 1, GRID)[1:-1].astype(int)]])
        first = np.searchsorted(ordered, values)
    edges = np.searchsorted(ordered, (values[1:] + values[:-1]) / 2)
    return ranking[first], np.diff(np.r_[0, edges, len(x)]) / len(x)


def _slope(x: Floats, curve: Floats, shares: Floats, spread: float) -> float:
    """Return the curve's least-squares slope over the data, or NaN if it is flat or turns."""
    below = np.cumsum(shares)
    steps = np.diff(curve[(below > 0.03) & (below - shares < 0.97)] if len(x) > 5 else curve)
    x = x - shares @ x
    if not abs(steps.sum()) > max(ONE_WAY * np.abs(steps).sum(), 0.01 * spread):
        return np.nan
    return float((shares * x) @ curve / (shares @ x**2))


def _is_straight(x: Floats, surface: Floats) -> bool:
    """Does one slope give 97% of this cause's effect, whatever the other causes are?"""
    x = x - x.mean()
    surface = surface - surface.mean(axis=0)
    slope = x @ surface.mean(axis=1) / (x @ x or 1.0)
    return bool(np.sum((surface - slope * x[:, None]) ** 2) <= 0.03 * np.sum(surface**2))
