"""The functions of some parents that a child is regressed on."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.pursuit import Pursuit, as_inputs
from losam.numerics.smoothers import RIDGE, bumps
from losam.structure import tuning
from losam.structure.local_score.columns import Column


class Shape(NamedTuple):
    """Which basis of the parents to regress on: their scale, and any nonlinear terms."""

    # A skewed parent enters through its transform as well, or in a pursuit instead.
    gaussianised: bool = False
    bumps: int = 0
    pursuit: Pursuit | None = None


class Bases:
    """Parent k takes its values from the rows `picks[k]`: the same rows, or made-up blends."""

    def __init__(self, parents: Sequence[Column], picks: Sequence[Any], n: int) -> None:
        self._parents = list(zip(parents, picks, strict=True))
        self.n = n
        self._for_spread: tuple[Floats, Floats] | None = None

    def shapes(self) -> Iterator[Shape]:
        """The smoothers worth trying, the straight line first."""
        columns = [column for column, _ in self._parents]
        yield Shape()
        if any(column.lines is not column.plain for column in columns):
            yield Shape(gaussianised=True)
        levels = [column.levels for column in columns if column.ranked is not None]
        fewer = 0
        for size in tuning.SINGLE_BUMPS if len(levels) == 1 else tuning.ADDITIVE_BUMPS:
            if fewer < sum(min(size, k) for k in levels) <= self.n / 3:
                fewer = sum(min(size, k) for k in levels)
                yield Shape(True, size)

    def basis(self, shape: Shape) -> tuple[Floats, Floats]:
        """Return the (p, n) basis and its ridge penalty, which shrinks only the nonlinear terms."""
        if shape.pursuit:
            features = shape.pursuit.features(self.inputs(shape.gaussianised))
            return features, np.full(len(features), 1e-3)
        lines = self._lines(shape.gaussianised)
        basis = np.concatenate([*lines, *self._curves(shape.bumps)])
        ridge = np.full(len(basis), RIDGE)
        ridge[: sum(map(len, lines))] = 1e-7
        return basis, ridge

    def inputs(self, gaussianised: bool) -> Any:
        inputs = [
            (c.gaussianised if gaussianised else c.plain)[:, rows] for c, rows in self._parents
        ]
        return np.ascontiguousarray(as_inputs(np.concatenate(inputs)))

    def for_spread(self) -> tuple[Floats, Floats]:
        if not self._for_spread:
            lines = [np.ones((1, self.n))]
            lines += [
                c.plain[:, rows] if c.categorical else c.design_column[None, rows].clip(-4, 4)
                for c, rows in self._parents
            ]
            curves = np.concatenate(
                [np.empty((0, self.n)), *self._curves(tuning.PARENT_SCALE_BUMPS)]
            )
            self._for_spread = np.concatenate(lines), curves
        return self._for_spread

    def contrasts(self) -> Floats:
        """The (k, n) contrasts of each parent in turn."""
        return np.concatenate([column.contrasts[:, rows] for column, rows in self._parents])

    def interaction_gain(self, residuals: Floats) -> float:
        """Nats that products of two parents may explain of these (k, n) unit residuals."""
        counts = [len(column.contrasts) for column, _ in self._parents]
        owner = np.repeat(np.arange(len(counts)), counts)
        T = self.contrasts()
        pairs = owner[:, None] < owner
        squares = T * T
        gain = 0.0
        for residual in residuals.astype(np.float32):
            sums = (T * residual) @ T.T
            variances = (squares * residual**2) @ squares.T
            gain += np.sum(sums[pairs] ** 2 / (variances[pairs] + 1e-6) - 1) / 2
        return float(gain)

    def _lines(self, gaussianised: bool) -> list[Floats]:
        lines = [(c.lines if gaussianised else c.plain)[:, rows] for c, rows in self._parents]
        return [np.ones((1, self.n)), *lines]

    def _curves(self, size: int) -> list[Floats]:
        return [
            bumps(c.ranked[rows], min(size, c.levels))
            for c, rows in self._parents
            if size and c.ranked is not None
        ]
