"""Projection pursuit: a linear part plus sigmoids along learnt directions, fitted robustly.

Fixed bases need exponentially many functions to follow a sharp feature in several predictors.
Here each unit finds its own direction and steepness. Arithmetic on rows is float32: the fit is
statistical, and this doubles its speed.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.compiled import helper, kernel
from losam.numerics.products import add_lower_products
from losam.numerics.smoothers import whiten

CANDIDATES = 48  # random units from which new ones are picked
STEEPEST = 20.0  # slope of the steepest candidate, per standard deviation
TAIL = 9.0  # the loss is log(1 + r^2 / (TAIL x the median r^2)): a Student t with about 4 degrees
BLOCK = 1024  # rows whose derivatives are held at once
SHRINK = 1e-2  # ridge in the leverages, so that directions the data cannot see count for nothing


class Loss(NamedTuple):
    """The loss that training minimises, fitted to the tails of the residuals."""

    sharpness: Floats  # what each row's residual is multiplied by
    least: float = 0.0  # a floor under the square at which rows start to count for less


@dataclass(frozen=True)
class Pursuit:
    """y = weights . (inputs, sigmoid(directions . inputs)), where inputs = (1, predictors)."""

    directions: Floats  # (units, 1 + q)
    weights: Floats  # (1 + q + units,)

    @classmethod
    def empty(cls, q: int) -> "Pursuit":
        return cls(np.empty((0, 1 + q)), np.zeros(1 + q))

    def mapped(self, inputs: Any, y: Floats, old_from_new: Floats) -> "Pursuit":
        """This fit carried over to other inputs, given the old ones as a linear map of the new."""
        return _with_best_weights(self.directions @ old_from_new, inputs, y)

    def grown(self, inputs: Any, y: Floats, count: int, rng: np.random.Generator) -> "Pursuit":
        """Return it with `count` more units, picked greedily from random ones."""
        have = _features(self.directions, inputs)
        whitened = whiten(have.astype(float), np.full(len(have), 1e-4))
        residual = y - (whitened @ y) @ whitened
        misfit = np.cumsum(np.abs(residual))
        anchors = np.searchsorted(misfit, rng.random(CANDIDATES) * misfit[-1])
        slopes = rng.normal(size=(CANDIDATES, len(inputs) - 1))
        slopes *= (STEEPEST ** rng.random(CANDIDATES) / np.linalg.norm(slopes, axis=1))[:, None]
        new = np.column_stack([-np.sum(slopes * inputs[1:, anchors].T, axis=1), slopes])

        units = _features(new, inputs)[len(inputs) :]
        whitened = whitened.astype(np.float32)
        units -= (units @ whitened.T) @ whitened
        gram = (units @ units.T).astype(float)
        match = units @ residual.astype(np.float32)
        picked = []
        for _ in range(count):
            lengths = np.abs(gram.diagonal()) + 1e-2
            picked.append(k := int(np.argmax(match**2 / lengths)))
            overlap = gram[k] / lengths[k]
            match = match - overlap * match[k]
            gram = gram - np.outer(overlap, gram[k])
        return _with_best_weights(np.vstack([self.directions, new[picked]]), inputs, y)

    def trained(self, inputs: Any, y: Floats, steps: int, loss: Loss | None = None) -> "Pursuit":
        """Return it after some Levenberg-Marquardt steps on all parameters."""
        loss = loss or Loss(np.ones(len(y)))
        return Pursuit(*_descend(self.directions, self.weights, inputs, y, steps, *loss))

    def features(self, inputs: Any) -> Floats:
        return _features(self.directions, inputs).astype(float)

    def influence(self, inputs: Any, y: Floats, loss: Loss) -> tuple[Floats, Floats]:
        """The weight that the robust loss gives each row, and its leverage."""
        r, leverage = _residual_and_leverage(self.directions, self.weights, inputs, y, *loss)
        squares = r * r
        scale = max(TAIL * np.partition(squares, len(r) // 2)[len(r) // 2], loss.least, 1e-16)
        weights = loss.sharpness**2 / (1 + squares / scale)
        return weights * (len(r) / weights.sum()), leverage

    def predict(self, inputs: Any) -> Floats:
        return self.weights @ _features(self.directions, inputs)

    def leave_one_out(self, inputs: Any, y: Floats) -> tuple[Floats, float]:
        """Leave-one-out residuals of the fit's linearisation, and its degrees of freedom."""
        loss = Loss(np.ones(len(y)))
        residual, leverage = _residual_and_leverage(self.directions, self.weights, inputs, y, *loss)
        return residual / np.maximum(1 - leverage, 0.1), float(leverage.sum())


def as_inputs(predictors: Floats) -> Any:
    """Return the (p, n) predictors under a row of ones."""
    return np.vstack([np.ones(predictors.shape[1]), predictors], dtype=np.float32)


def _with_best_weights(directions: Floats, inputs: Any, y: Floats) -> Pursuit:
    have = _features(directions, inputs).astype(float)
    return Pursuit(directions, np.linalg.solve(have @ have.T + 1e-3 * np.eye(len(have)), have @ y))


@kernel("f4[:, ::1](f8[:, ::1], f4[:, ::1])", reorder=True)
def _features(directions: Floats, inputs: Any) -> Any:
    """The inputs, then the units t / sqrt(1 + t^2)."""
    p, n = inputs.shape
    out = np.zeros((p + len(directions), n), np.float32)
    for k in range(p):
        for a in range(n):
            out[k, a] = inputs[k, a]
    for h in range(len(directions)):
        row = out[p + h]
        for k in range(p):
            w = np.float32(directions[h, k])
            x = inputs[k]
            for a in range(n):
                row[a] += w * x[a]
        for a in range(n):
            row[a] /= np.sqrt(np.float32(1) + row[a] * row[a])
    return out


@helper
def _residual(weights: Floats, features: Any, y: Floats, sharpness: Floats) -> Floats:
    out = y.copy()
    for k in range(len(weights)):
        w = weights[k]
        x = features[k]
        for a in range(len(y)):
            out[a] -= w * x[a]
    for a in range(len(y)):
        out[a] *= sharpness[a]
    return out


@helper
def _tail_scale(residual: Floats) -> float:
    """TAIL x the median square, by bisection on its logarithm: quicker than selecting it."""
    low, high = -40.0, 8.0
    for _ in range(10):
        middle = (low + high) / 2
        limit = np.exp(middle)
        below = 0
        for a in range(len(residual)):
            below += residual[a] * residual[a] < limit
        low, high = (middle, high) if 2 * below < len(residual) else (low, middle)
    return TAIL * np.exp(high)


@kernel("f8(f8[::1], f8)", reorder=True)
def _loss(residual: Floats, scale: float) -> float:
    total = 0.0
    for start in range(0, len(residual), 16):  # one logarithm for 16 rows
        product = 1.0
        block = residual[start : start + 16]
        for a in range(len(block)):
            product *= 1 + block[a] * block[a] / scale
        total += np.log(product)
    return total


@kernel("f4[:, ::1](f8[::1], f4[:, ::1], i8, f8[::1], f8[::1], f8, i8)")
def _jacobian(
    weights: Floats, features: Any, p: int, r: Floats, sharpness: Floats, scale: float, start: int
) -> Any:
    """Compute a block's derivatives by weights, then by directions, and then its residual.

    Each row is scaled by the root of its robust weight.
    """
    r = r[start : start + BLOCK]
    sharpness = sharpness[start : start + BLOCK]
    size = len(r)
    units = len(features) - p
    out = np.empty((len(features) + units * p + 1, size), np.float32)
    root = np.empty(size, np.float32)
    slope = np.empty(size, np.float32)
    last = out[len(out) - 1]
    for a in range(size):
        root[a] = np.float32(1) / np.sqrt(np.float32(1 + r[a] * r[a] * (1 / scale)))
        last[a] = root[a] * r[a]
        root[a] *= sharpness[a]
    for k in range(len(features)):
        row = out[k]
        x = features[k, start:]
        for a in range(size):
            row[a] = x[a] * root[a]
    for h in range(units):
        unit = features[p + h, start:]
        height = np.float32(weights[p + h])
        for a in range(size):
            flat = abs(np.float32(1) - unit[a] * unit[a])
            slope[a] = flat * np.sqrt(flat) * root[a] * height
        for k in range(p):
            row = out[len(features) + h * p + k]
            x = features[k, start:]
            for a in range(size):
                row[a] = slope[a] * x[a]
    return out


@helper
def _normal_matrix(
    weights: Floats,
    features: Any,
    p: int,
    r: Floats,
    sharpness: Floats,
    scale: float,
) -> Floats:
    """Return the Gauss-Newton matrix, of which only the lower triangle is to be read."""
    size = len(features) + (len(features) - p) * p + 1
    total = np.zeros((size, size))
    for start in range(0, len(r), BLOCK):
        block = _jacobian(weights, features, p, r, sharpness, scale, start)
        add_lower_products(block, total)
    return total


@kernel("f8[:, ::1](f8[:, ::1], f8, f8)", reorder=True)
def _cholesky(normal: Floats, relative: float, absolute: float) -> Floats:
    """The factor after damping the diagonal. Its last row is then L^-1 times the gradient."""
    L = np.zeros_like(normal)
    for i in range(len(L)):
        for j in range(i + 1):
            total = normal[i, j]
            for k in range(j):
                total -= L[i, k] * L[j, k]
            if j < i:
                L[i, j] = total / L[j, j]
            else:
                L[i, i] = np.sqrt(max(total, 0.0) + relative * normal[i, i] + absolute)
    return L


@kernel("Tuple((f8[:, ::1], f8[::1]))(f8[:, ::1], f8[::1], f4[:, ::1], f8[::1], i8, f8[::1], f8)")
def _descend(
    directions: Floats,
    weights: Floats,
    inputs: Any,
    y: Floats,
    steps: int,
    sharpness: Floats,
    least: float,
) -> tuple[Floats, Floats]:
    p = len(inputs)
    features = _features(directions, inputs)
    r = _residual(weights, features, y, sharpness)
    damping = 1e-3
    for _ in range(steps):
        scale = max(_tail_scale(r), least)
        normal = _normal_matrix(weights, features, p, r, sharpness, scale)
        loss = _loss(r, scale)
        gain = 0.0
        for _ in range(6):
            L = _cholesky(normal, damping + 1e-6, 1e-2 * damping + 1e-8)
            step = L[-1, :-1].copy()
            for i in range(len(step) - 1, -1, -1):
                step[i] /= L[i, i]
                for k in range(i):
                    step[k] -= step[i] * L[i, k]
            new_weights = weights + step[: len(weights)]
            new_directions = directions + step[len(weights) :].reshape(directions.shape)
            new_features = _features(new_directions, inputs)
            new_r = _residual(new_weights, new_features, y, sharpness)
            gain = loss - _loss(new_r, scale)
            if gain > 0:
                directions = new_directions
                weights = new_weights
                features = new_features
                r = new_r
                damping /= 5
                break
            damping *= 8
        if not gain > 1e-4 * len(y):
            break
    return directions, weights


@kernel("UniTuple(f8[::1], 2)(f8[:, ::1], f8[::1], f4[:, ::1], f8[::1], f8[::1], f8)")
def _residual_and_leverage(
    directions: Floats,
    weights: Floats,
    inputs: Any,
    y: Floats,
    sharpness: Floats,
    least: float,
) -> tuple[Floats, Floats]:
    p = len(inputs)
    features = _features(directions, inputs)
    r = _residual(weights, features, y, sharpness)
    scale = max(_tail_scale(r), least)
    normal = _normal_matrix(weights, features, p, r, sharpness, scale)
    L = _cholesky(normal, 1e-5, SHRINK * scale + 1e-8)
    size = len(L) - 1
    inverse = np.zeros((size, size + 1), np.float32)  # the spare column skips the residual's row
    for i in range(size):
        inverse[i, i] = 1
        for k in range(i):
            factor = np.float32(L[i, k])
            for j in range(k + 1):
                inverse[i, j] -= factor * inverse[k, j]
        for j in range(i + 1):
            inverse[i, j] /= L[i, i]
    leverage = np.zeros(len(y))
    for start in range(0, len(y), BLOCK):
        whitened = inverse @ _jacobian(weights, features, p, r, sharpness, scale, start)
        out = leverage[start:]
        for k in range(size):
            for a in range(whitened.shape[1]):
                out[a] += whitened[k, a] * whitened[k, a]
    return r, leverage
