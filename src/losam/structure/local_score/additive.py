"""The additive score: n x the entropy of a variable's residuals, plus a penalty."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats, private_stream, rows, standardise
from losam.numerics.entropy import dequantise, entropy
from losam.numerics.pursuit import as_inputs
from losam.numerics.smoothers import design, leave_one_out, rank_transform
from losam.structure import tuning
from losam.structure.local_score.family import Family, Parents
from losam.structure.local_score.training import TrainingState, translation


class Fits(NamedTuple):
    """What the additive score keeps of a family."""

    bumps: int  # for each parent, in the best smoother; 0 is a straight line
    linear_score: float  # the score of that line
    training: TrainingState = TrainingState()


class AdditiveScore:
    """The `LocalScore` of additive noise models, for complete (n, d) data."""

    def __init__(self, X: Floats, seed: int) -> None:
        self.n = len(X)
        self._seed = seed
        # Rounded to float32, so that a change of units leaves not even a difference in rounding.
        self.predictors = rows(standardise(X).astype(np.float32))
        rng = private_stream(seed)
        self.responses = np.array([dequantise(x, rng) for x in self.predictors])
        self._ranked = np.array([rank_transform(x) for x in self.predictors])

    def initial_fits(
        self, children: Sequence[int], parents: Parents, neighbour: Family | None = None
    ) -> list[Family]:
        """The best linear or additive fit of several variables on the same parents."""
        Y = self.responses[list(children)]
        sizes = list(self._basis_sizes(len(parents)))
        scores = np.array([self._score(parents, *self._smoothed(Y, parents, k)) for k in sizes])
        gain_bounds = tuning.FIRST_GAIN_SHARE * (scores[0] - scores.min(axis=0))
        return [
            Family(
                child, parents, score.min(), gain_bound, state=Fits(sizes[score.argmin()], score[0])
            )
            for child, score, gain_bound in zip(children, scores.T, gain_bounds, strict=True)
        ]

    def continue_training(self, family: Family, warm_start: Family | None = None) -> Family:
        child = family.child
        parents = family.parents
        training = family.fitted.training
        inputs = self._inputs(parents)
        y = self.responses[child]
        if warm_start:
            old_from_new = translation(self._inputs(warm_start.parents), inputs)
            pursuit = warm_start.fitted.training.pursuit.mapped(inputs, y, old_from_new)
        else:
            rng = np.random.default_rng([self._seed, training.rounds, child, *parents])
            pursuit = training.grown(inputs, y, rng)
        pursuit = pursuit.trained(inputs, y, training.steps)
        score = float(self._score(parents, *pursuit.leave_one_out(inputs, y)))
        gain_bound = training.gain_bound(score, family.score, family.fitted.linear_score, self.n)
        fits = family.fitted._replace(training=training.after(pursuit, score))
        family = replace(family, gain_bound=gain_bound, state=fits)
        return replace(family, score=score, warm_startable=True) if score < family.score else family

    def trained_if_promising(self, family: Family, warm_start: Family | None) -> Family:
        """Every proposal gets one round."""
        return self.continue_training(family, warm_start)

    def comparable(self, families: Sequence[Family]) -> list[float]:
        return [family.score for family in families]

    def is_linear(self, family: Family) -> bool:
        return not (family.warm_startable or family.fitted.bumps)

    def residual(self, family: Family) -> Floats:
        y = self.responses[family.child]
        if family.warm_startable:
            return y - family.fitted.training.pursuit.predict(self._inputs(family.parents))
        return self._smoothed(y[None], family.parents, family.fitted.bumps)[0][0]

    def _basis_sizes(self, q: int) -> Iterator[int]:
        yield 0
        for size in tuning.SINGLE_BUMPS if q == 1 else tuning.ADDITIVE_BUMPS:
            if 0 < q * size <= self.n / 3:
                yield size

    def _inputs(self, parents: Parents) -> Any:
        return as_inputs(self.predictors[list(parents)])

    def _smoothed(self, Y: Floats, parents: Parents, size: int) -> tuple[Floats, float]:
        which = list(parents)
        return leave_one_out(
            design(self.predictors[which], self._ranked[which], size), len(which), Y
        )

    def _score(self, parents: Parents, residuals: Floats, edf: float) -> Floats:
        penalty = len(parents) + tuning.EDF_PENALTY * edf
        return self.n * entropy(residuals) + np.log(self.n) * penalty
