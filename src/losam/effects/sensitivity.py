"""How strong a hidden confounder would have to be (Cinelli and Hazlett, JRSS B 2020).

Shares are partial R² in an additive regression, for a yes/no cause as for a number. A confounder
that has r_t with the cause and r_y with the outcome moves the estimate by at most

    bias = sqrt(r_y r_t / (1 - r_t)) x the change x sd(outcome's residual) / sd(cause's residual)
"""

import math
from collections.abc import Sequence
from typing import Any

from losam.effects.additive import AdditiveModel
from losam.effects.record import Benchmark, Twin
from losam.effects.study import Study

BENCHMARKED = 20  # adjusted columns among which the strongest confounder is sought


def robustness_value(effect: float, scale: float) -> float:
    """The share of both with which a confounder would take the effect to 0."""
    f = abs(effect) / (scale or 1e-300)
    return 2 * f / (math.hypot(f, 2) + f)


def twin_bound(of_cause: float, of_outcome: float) -> tuple[float, float]:
    """(r_t, r_y) of a hidden confounder as strong as a column with these partial R²: their eq. 22.

    They exceed the column's own, which are measured with that confounder left in the noise.
    """
    if of_cause >= 0.5 or of_outcome >= 1:  # two such would explain all
        return 1.0, 1.0
    r_t = of_cause / (1 - of_cause)
    overlap = r_t**2  # the partial R² of the column and its twin, once the cause is given
    r_y = (1 + math.sqrt(overlap)) ** 2 / (1 - overlap) * of_outcome / (1 - of_outcome)
    return r_t, min(r_y, 1.0)


def bias_of(r_t: float, r_y: float, scale: float) -> float:
    """The most that a confounder with these shares can move the estimate."""
    return math.inf if r_t >= 1 else scale * math.sqrt(r_y * r_t / (1 - r_t))


def sensitivity(
    study: Study, adjusted: Sequence[int], effect: float, names: Sequence[Any]
) -> tuple[float, Benchmark | None, Twin | None]:
    """The robustness value, the strongest adjusted column, and what a twin of it would leave."""
    model = AdditiveModel(study, adjusted, curved=False)
    scale = model.bias_scale(adjusted)
    robustness = robustness_value(effect, scale)
    shares = [Benchmark(names[k], *model.partial_r2(k, adjusted)) for k in adjusted[:BENCHMARKED]]
    if not shares:
        return robustness, None, None

    def bias(column: Benchmark) -> float:
        return bias_of(*twin_bound(column.of_cause, column.of_outcome), scale)

    strongest = max(shares, key=bias)
    left = None if math.isinf(bias(strongest)) else effect - math.copysign(bias(strongest), effect)
    return robustness, strongest, Twin(*twin_bound(strongest.of_cause, strongest.of_outcome), left)
