"""The counterexample meets the correctness theorem's assumptions, and breaks its conclusion."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial import Polynomial
from scipy import stats

from losam.evaluation.metrics.accuracy import a_top
from losam.evaluation.stages import theorem_figures, theorems
from losam.evaluation.theorems import counterexample
from losam.methods.registry import load

GRID = np.linspace(-4, 4, 80_001)


def noises_of(x1, x2, x3):
    return np.array(np.broadcast_arrays(x1, x2 - x1, (x3 - x1 - (x2 - x1) ** 2) / 0.3))


def is_possible(*point):
    """With uniform noises the density is constant where this holds, and 0 elsewhere."""
    return np.all(np.abs(noises_of(*point)) <= 1, axis=0)


def sample(n):
    noises = np.random.default_rng(0).uniform(-1, 1, (3, n))
    return noises, counterexample.variables(noises, "counterexample")


def test_these_checks_are_of_the_simulated_model():
    noises, X = sample(50)
    np.testing.assert_allclose(noises_of(*X.T), noises, atol=1e-12)


def test_it_is_faithful_as_no_pair_is_independent():
    covariances = np.cov(sample(400_000)[1].T)[np.triu_indices(3, 1)]
    np.testing.assert_allclose(covariances, 1 / 3, atol=0.005)  # each is the variance of e1


@pytest.mark.parametrize(
    ("first", "second", "mixed"),
    [
        ((0, 0, 0), (0, 0.9, 0.8), (0, 0, 0.8)),  # x2 and x3, given x1
        ((0, 0, 0), (0.8, 0, 1.4), (0, 0, 1.4)),  # x1 and x3, given x2
        ((0, 0, 0), (-0.5, -1.2, 0), (0, -1.2, 0)),  # x1 and x2, given x3
    ],
)
def test_it_is_faithful_as_no_pair_is_conditionally_independent(first, second, mixed):
    """Conditional independence would make the support a product set."""
    assert is_possible(*first) and is_possible(*second) and not is_possible(*mixed)


def conditional_width(variable, point):
    """The measure of one variable's support, given the other two as they are at `point`."""
    line = [GRID if k == variable else value for k, value in enumerate(point)]
    return is_possible(*line).mean() * np.ptp(GRID)


def test_it_is_identifiable_as_only_one_order_has_additive_noise():
    """Additive noise gives each variable a support of constant measure, given its predecessors."""
    points = sample(20)[1]
    can_be_last = [np.ptp([conditional_width(k, p) for p in points]) < 1e-3 for k in range(3)]

    def width_in_pair(second, first_value):
        x1, x2 = (first_value, GRID) if second == 1 else (GRID, first_value)
        return np.mean((np.abs(x1) <= 1) & (np.abs(x2 - x1) <= 1)) * np.ptp(GRID)

    can_be_second = [np.ptp([width_in_pair(k, v) for v in (0, 0.9)]) < 1e-3 for k in range(2)]
    additive = [p for p in permutations(range(3)) if can_be_last[p[2]] and can_be_second[p[1]]]
    assert additive == [(0, 1, 2)]


def log_density_derivatives(x, scale):
    """The first three derivatives of the logistic distribution's log density."""
    t = np.tanh(x / scale / 2)
    return np.array([-t / scale, (t**2 - 1) / (2 * scale**2), t * (1 - t**2) / (2 * scale**3)])


def hoyer_gap(f, cause, noise, x):
    """The two sides' difference in the equation that an unidentifiable model solves everywhere."""
    f1, f2, f3 = (f.deriv(k)(x) for k in (1, 2, 3))
    (_, k2, k3), (g1, g2, g3) = cause, noise
    right = k2 * (f2 / f1 - g3 * f1 / g2) - 2 * g2 * f2 * f1 + g1 * f3
    return k3 - (right + g1 * g3 * f2 * f1 / g2 - g1 * f2**2 / f1)


def test_with_logistic_noise_each_edge_meets_the_papers_identifiability_condition():
    x, scale = 0.3, counterexample.LOGISTIC_SCALE
    cause = log_density_derivatives(x, scale)
    last_noise = log_density_derivatives(0.1, 0.3 * scale)
    gaps = [
        hoyer_gap(Polynomial([0, 1]), cause, log_density_derivatives(0.1, scale), x),  # x1 -> x2
        hoyer_gap(Polynomial([0, 0, 1]), cause, last_noise, x),  # x2 -> x3, given x1 = 0
        hoyer_gap(Polynomial([0, 1, 1]), 2 * cause, last_noise, x),  # x1 -> x3, given x2 = 0
    ]
    assert np.all(np.abs(gaps) > 1)
    gaussian = np.array([-x, -1, 0])
    assert hoyer_gap(Polynomial([0, 1]), gaussian, gaussian, x) == 0


def test_the_nonlinear_descendants_residual_does_not_involve_the_root():
    noises, X = sample(2000)
    residual = X[:, 2] - X[:, 0]
    np.testing.assert_allclose(residual, noises[1] ** 2 + 0.3 * noises[2], atol=1e-12)
    assert stats.pearsonr(residual, noises[1] ** 2).statistic > 0.8  # but it does involve x2


def valid_orders(model, method):
    samples = [counterexample.draw(seed, 2000, "uniform", model) for seed in range(16)]
    return sum(a_top(s.truth, load(method)(s.X, 0).order) == 1 for s in samples)


def test_losam_guesses_there_and_not_in_the_generic_variant():
    assert valid_orders("counterexample", "losam-printed") <= 11
    assert valid_orders("generic", "losam-printed") >= 15


def test_its_study_is_drawn(tmp_path, monkeypatch):
    monkeypatch.setattr(counterexample, "SIZES", (60, 120))
    theorems.run([], [counts := tmp_path / "counts.csv"], "counterexample", 2)
    theorem_figures.run([counts], [tmp_path / "counterexample.pdf"])
    numbers = pd.read_csv(tmp_path / "counterexample.csv")
    assert numbers["valid"].sum() == pd.read_csv(counts)["valid_order"].sum()
    assert len(numbers) == 16 and (tmp_path / "counterexample.png").exists()
