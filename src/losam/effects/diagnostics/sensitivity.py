"""Sensitivity to an unmeasured confounder: omitted variable bias (Cinelli and Hazlett, 2020).

A confounder with partial R² of r_t with the treatment and r_y with the outcome, in an additive
regression, moves the estimate by at most

    bias = sqrt(r_y r_t / (1 - r_t)) × the change × sd(outcome residual) / sd(treatment residual)
"""

import math

import numpy as np

from losam.base.arrays import Floats
from losam.effects.adjustment.additive_model import AdditiveModel
from losam.effects.designs.base import Fit
from losam.effects.estimators.censoring import pseudo_outcomes_of
from losam.effects.estimators.inference import Interval, difference_of, ratio_of
from losam.effects.estimators.scales import RATIOS
from losam.effects.record import Benchmark, BenchmarkBound, Sensitivity

MAX_BENCHMARKS = 20  # covariates among which the strongest confounder is sought


def robustness_value(effect: float, scale: float) -> float:
    """Return the partial R² with both at which a confounder would take the effect to 0."""
    f = abs(effect) / (scale or 1e-300)
    return 2 * f / (math.hypot(f, 2) + f)


def benchmark_bound(of_cause: float, of_outcome: float) -> tuple[float, float]:
    """Return (r_t, r_y) of a confounder as strong as a covariate with these partial R² (eq. 22).

    They exceed the column's own, which are measured with that confounder left in the noise.
    """
    if of_cause >= 0.5 or of_outcome >= 1:  # two such would explain all
        return 1.0, 1.0
    r_t = of_cause / (1 - of_cause)
    overlap = r_t**2  # the partial R² of the benchmark and the confounder, given treatment
    r_y = (1 + math.sqrt(overlap)) ** 2 / (1 - overlap) * of_outcome / (1 - of_outcome)
    return r_t, min(r_y, 1.0)


def bias_of(r_t: float, r_y: float, scale: float) -> float:
    """Return the most that a confounder with these partial R² can move the estimate."""
    return math.inf if r_t >= 1 else scale * math.sqrt(r_y * r_t / (1 - r_t))


def e_value(ratio: float) -> float:
    """Return the risk ratio with both that explains this one away (VanderWeele and Ding, 2017)."""
    ratio = max(ratio, 1 / ratio)
    return ratio + math.sqrt(ratio * (ratio - 1))


def e_values(ratio: Interval) -> tuple[float, float]:
    """Return the E-values of the estimate, and of its confidence limit nearer to 1."""
    return e_value(ratio.value), e_value(min(max(1.0, ratio.low), ratio.high))


def hidden_confounding(fit: Fit) -> Sensitivity:
    """Return E-values for a ratio, and otherwise the robustness value and a benchmark bound."""
    if not fit.design.has_sensitivity_analysis:
        return Sensitivity()
    if fit.data.question.scale in RATIOS:  # for an odds ratio too, as its risks are known
        return Sensitivity(e_values=e_values(ratio_of(fit.estimate, "ratio")))
    return _partial_r2_analysis(fit, difference_of(fit.estimate).value)


def _partial_r2_analysis(fit: Fit, effect: float) -> Sensitivity:
    ranked = fit.features.ranked(fit.adjusted)
    names = fit.data.table.names
    model = AdditiveModel(
        fit.data, fit.features, ranked, curved=False, outcome=_uncensored_outcome(fit)
    )
    scale = model.bias_scale(ranked)
    robustness = robustness_value(effect, scale)
    benchmarks = [
        Benchmark(names[k], *model.partial_r2(k, ranked)) for k in ranked[:MAX_BENCHMARKS]
    ]
    if not benchmarks:
        return Sensitivity(robustness)

    def bias(column: Benchmark) -> float:
        return bias_of(*benchmark_bound(column.of_cause, column.of_outcome), scale)

    strongest = max(benchmarks, key=bias)
    adjusted_estimate = (
        None if math.isinf(bias(strongest)) else effect - math.copysign(bias(strongest), effect)
    )
    bound = BenchmarkBound(
        *benchmark_bound(strongest.of_cause, strongest.of_outcome), adjusted_estimate
    )
    return Sensitivity(robustness, strongest, bound)


def _uncensored_outcome(fit: Fit) -> Floats:
    """Return the outcome or, under censoring, its pseudo-outcome: a censored row is no survivor."""
    if fit.data.question.horizon is None:
        return fit.data.outcome
    pseudo = pseudo_outcomes_of(fit.sample.of_rows(fit.analysed), fit.estimate.estimand)
    outcome = np.full(len(fit.analysed), np.nan)
    outcome[fit.analysed] = pseudo.outcomes[:, -1]
    return outcome
