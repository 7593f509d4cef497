"""The default local score: the penalised leave-one-out likelihood of a variable as recorded.

    score = -log L + log n x (parents + extras + EDF_PENALTY x edf + NON_GAUSSIAN_PENALTY if so)

On a wide table each parent pays more, as in the extended BIC (Chen and Chen, Biometrika 2008).
"""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints, private_stream
from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.local_score.bases import Bases, Shape
from losam.structure.local_score.columns import Column, prepared
from losam.structure.local_score.family import Family, Parents, excess_width
from losam.structure.local_score.family_fit import FamilyFit, Track
from losam.structure.local_score.metadata import Metadata
from losam.structure.local_score.missing_data import paired_scores
from losam.structure.local_score.model_selection import (
    Candidate,
    Starts,
    best_after_refits,
    candidates,
    compact,
    score_of,
    smoother_candidates,
)
from losam.structure.local_score.pursuit_fits import pursuit_candidates
from losam.structure.noise.additive import Additive
from losam.structure.noise.model import Rows

Fitted = Family[FamilyFit]
UNFITTABLE = 1e9  # the score of parents with too few rows: taken only if they are required


class LikelihoodScore:
    """A `LocalScore` for X (n, d), in which NaN is a missing cell."""

    def __init__(self, X: Floats, seed: int, metadata: Metadata | None = None) -> None:
        self.n = len(X)
        self._seed = seed
        self.columns, self.outliers = prepared(X, metadata or Metadata.none(*X.shape), seed)
        self.predictors = np.array([column.design_column for column in self.columns])
        self.responses = np.array([column.dequantised for column in self.columns])
        self._incomplete = any(c.known.mean() < 1 - tuning.INCOMPLETE for c in self.columns)
        self._width_penalty = tuning.WIDTH_PENALTY * excess_width(X.shape[1])
        self._filler = private_stream(seed).normal(size=2 * self.n)
        self._alone: dict[int, Candidate] = {}

    def with_cause(self, values: Floats) -> "LikelihoodScore":
        """The same score with one more column, numbered d, which can only be a parent."""
        wider = copy(self)
        known = np.ones(self.n, bool)
        column = Column(values, known, False, ~known, private_stream(self._seed))
        wider.columns = [*self.columns, column]
        return wider

    def initial_fits(
        self, children: Sequence[int], parents: Parents, neighbour: Fitted | None = None
    ) -> list[Fitted]:
        """The best line or additive model of several variables on the same parents."""
        shared: dict[Shape, Regression] = {}
        return [self._initial_fit(child, parents, shared, neighbour) for child in children]

    def trained_if_promising(self, family: Fitted, warm_start: Fitted | None) -> Fitted:
        """Trained if its parents interact, or if it is level with a trained relative."""
        fit = family.state
        if not fit:
            return family
        if warm_start:
            # They are compared as smoothers, since only the relative has been trained.
            relative = warm_start.fitted
            behind = family.score + fit.smoother_score - fit.fit_score - warm_start.score
            gained_by_training = relative.smoother_score - relative.fit_score
            if behind < gained_by_training + tuning.WARM_START_WITHIN * self.n:
                return self.continue_training(family, warm_start)
        if fit.interacts and fit.untrained:
            return self.continue_training(family)
        return family

    def continue_training(self, family: Fitted, warm_start: Fitted | None = None) -> Fitted:
        """Return the family after one more round of projection pursuit, from any `warm_start`."""
        before = family.state
        if not before or not self._is_pursued(family.parents):
            return replace(family, gain_bound=0.0)
        rows, bases = self._bases(family.child, family.parents)
        candidates = {
            track: self._pursue(family, track, warm_start, rows, bases)
            for track in self._tracks(family, warm_start)
        }
        if not any(candidates.values()):
            return replace(family, gain_bound=0.0)

        pooled = [candidate for of_track in candidates.values() for candidate in of_track]
        best = best_after_refits(pooled, bases, before.score_before_refits)
        if best.score < before.fit_score:
            family = self._family(family.child, family.parents, rows, best)
        state = _with_progress(family.fitted, before, candidates, bases.n)
        bound = max(state.gain_bounds) * self.columns[family.child].free_rows / bases.n
        return replace(family, gain_bound=bound, state=state)

    def fully_trained(self, child: int, parents: Parents) -> Fitted:
        """One family, trained until its gain bound is 0."""
        family = self.trained_if_promising(self.initial_fits([child], parents)[0], None)
        while family.gain_bound > 0:
            family = self.continue_training(family)
        return family

    def comparable(self, families: Sequence[Fitted]) -> list[float]:
        """One child's scores, on one footing even if their rows differ."""
        if self._incomplete:
            return paired_scores(families, self.columns[families[0].child].free_rows)
        return [family.score for family in families]

    def is_linear(self, family: Fitted) -> bool:
        """Whether its best fit is a straight line with noise added on."""
        fit = family.state
        if not fit or fit.shape.bumps or fit.shape.pursuit:
            return False
        return isinstance(fit.noise.model, Additive) and not fit.noise.extras

    def residual(self, family: Fitted) -> Floats:
        """Return the standardised residuals. A row that the family lacks gets independent noise."""
        start = family.child * 7919 % self.n  # a prime, so that each child has other noise
        out = self._filler[start : start + self.n].copy()
        if family.state:
            out[self.rows_of(family)] = family.state.noise.residual()
        return out

    def rows_of(self, family: Fitted) -> Ints:
        """The rows that it is fitted on."""
        return self.columns[family.child].rows[self._shared_rows(family.child, family.parents)]

    def _is_pursued(self, parents: Parents) -> bool:
        """Whether projection pursuit can afford these parents: each level is one more input."""
        return sum(len(self.columns[i].plain) for i in parents) <= tuning.MAX_INPUTS

    def _tracks(self, family: Fitted, warm_start: Fitted | None) -> list[Track]:
        """Which pursuits to train in this round."""
        fit = family.fitted
        parents = [self.columns[i] for i in family.parents]
        skewed = any(column.gaussianised is not column.plain for column in parents)
        if not (skewed or fit.noise.extras or fit.trainings[Track.GAUSSIANISED].rounds):
            return [Track.PLAIN]  # nothing is transformed, so the two would be the same
        if warm_start:
            return [Track.of(warm_start.fitted.shape)]
        if not fit.untrained:
            return [max(Track, key=fit.gain_bounds.__getitem__)]
        if fit.linear_score - fit.score_before_refits > tuning.BOTH_PURSUITS * self.n:
            return list(Track)  # a poor first fit may be all that favoured a transform
        return [Track.GAUSSIANISED]

    def _pursue(
        self, family: Fitted, track: Track, warm_start: Fitted | None, rows: Rows, bases: Bases
    ) -> list[Candidate]:
        """The fits after one round on this track."""
        column = self.columns[family.child]
        training = family.fitted.trainings[track]
        start: Any
        if warm_start and Track.of(warm_start.fitted.shape) is track:
            old_bases = self._bases_at(warm_start.parents, column.rows[rows])
            start = warm_start.fitted.shape.pursuit, old_bases
        else:
            start = np.random.default_rng(
                [self._seed, training.rounds, family.child, *family.parents]
            )
        guide = family.fitted.noise
        gaussianised = track is Track.GAUSSIANISED
        return pursuit_candidates(column.models, rows, bases, gaussianised, guide, training, start)

    def _shared_rows(self, child: int, parents: Parents) -> Rows:
        """Return those of the child's rows in which every parent is observed."""
        lacking = [self.columns[i].known for i in parents if not self.columns[i].complete]
        if not lacking:
            return slice(None)
        return np.flatnonzero(np.all(lacking, axis=0)[self.columns[child].rows])

    def _bases(self, child: int, parents: Parents) -> tuple[Rows, Bases]:
        rows = self._shared_rows(child, parents)
        return rows, self._bases_at(parents, self.columns[child].rows[rows])

    def _bases_at(self, parents: Parents, rows: Ints) -> Bases:
        picks = slice(None) if len(rows) == self.n else rows
        return Bases([self.columns[i] for i in parents], [picks] * len(parents), len(rows))

    def _starts(self, neighbour: Fitted | None, rows: Rows) -> Starts:
        """Another family of the same child, on these of its rows, if its fit was iterative."""
        if not (neighbour and neighbour.parents and neighbour.state):
            return {}
        fit = neighbour.state.noise
        if not fit.model.iterative:
            return {}
        bases = self._bases_at(neighbour.parents, self.columns[neighbour.child].rows[rows])
        return {fit.model: fit.as_start(bases.basis(neighbour.state.shape)[0])}

    def _initial_fit(
        self,
        child: int,
        parents: Parents,
        shared: dict[Shape, Regression],
        neighbour: Fitted | None,
    ) -> Fitted:
        """The best smoother. `shared` keeps regressions for other children of these parents."""
        rows, bases = self._bases(child, parents)
        column = self.columns[child]
        found = []
        if column.models and bases.n >= tuning.MIN_ROWS + 2 * len(parents):
            shared = shared if len(column.rows) == self.n else {}
            found = smoother_candidates(
                column.models, rows, bases, shared, self._starts(neighbour, rows)
            )
        if not found:
            return Family(child, parents, UNFITTABLE + 1e6 * len(parents) if parents else 0.0)
        least = min(found, key=score_of)
        # For a curve, the plainest line is the measure of what a pursuit may gain.
        linear = found[0].score if least.shape.bumps else least.score
        best = best_after_refits(found, bases, least.score) if parents else least
        family = self._family(child, parents, rows, best)
        interacts = False
        pursued = best.fit.response is not None and self._is_pursued(parents)
        if len(parents) > 1 and pursued:
            left = best.fit.residual()[None] if best.fit.pearson is None else best.fit.pearson
            interacts = (
                bases.interaction_gain(left / (left.std() + 1e-12)) > tuning.INTERACTION_GAIN
            )
        state = family.fitted._replace(
            linear_score=linear,
            smoother_score=best.score,
            score_before_refits=least.score,
            interacts=interacts,
        )
        bound = tuning.FIRST_GAIN_SHARE * (linear - least.score)
        worth_training = pursued and bound > tuning.NEGLIGIBLE_GAIN * bases.n
        return replace(family, gain_bound=bound if worth_training else 0.0, state=state)

    def _family(self, child: int, parents: Parents, rows: Rows, best: Candidate) -> Fitted:
        """The family of this fit. If incomplete, it scores as no parents do, less its gain over
        that.

        The gain is scaled to the rows that lack the child too. Otherwise an edge would earn more
        by pointing at the column with fewer missing values.
        """
        column = self.columns[child]
        fit = best.fit
        gains = np.empty(0)
        count = len(column.rows)
        n = best.regression.basis.shape[1]
        score = best.score + len(parents) * (math.log(n) + self._width_penalty)
        penalty = score - fit.nll
        if self._incomplete or n < column.free_rows:
            if child not in self._alone:
                self._alone[child] = self._without_parents(child, slice(None))
            alone = self._alone[child]
            if self._incomplete and n < count:
                baseline = self._without_parents(child, rows)
                gain = baseline.fit.neg_log_density() - fit.neg_log_density()
            else:
                baseline = alone
                gain = baseline.fit.neg_log_density()[rows] - fit.neg_log_density()
            penalty -= baseline.score - baseline.fit.nll
            score = alone.score - (gain.sum() - penalty) * column.free_rows / n
            if self._incomplete:
                gains = np.full(count, np.nan, np.float16)
                gains[rows] = gain
        state = FamilyFit(compact(fit), best.shape, best.score, penalty, gains)
        return Family(child, parents, float(score), 0.0, bool(best.shape.pursuit), state)

    def _without_parents(self, child: int, rows: Rows) -> Candidate:
        level = Regression(np.ones((1, len(self.columns[child].rows[rows]))), np.array([1e-7]))
        return min(candidates(self.columns[child].models, rows, Shape(), level), key=score_of)


def _with_progress(
    fit: FamilyFit, before: FamilyFit, candidates: dict[Track, list[Candidate]], n: int
) -> FamilyFit:
    """Return the fit with each track's training state and gain bound, after one round."""
    trainings = list(before.trainings)
    bounds = list(before.gain_bounds)
    best_score = before.score_before_refits
    for track, of_track in candidates.items():
        if of_track:
            best = min(of_track, key=score_of)
            bounds[track] = trainings[track].gain_bound(
                best.score, before.score_before_refits, before.linear_score, n
            )
            trainings[track] = trainings[track].after(best.shape.pursuit, best.score)
            best_score = min(best_score, best.score)
    for idle in set(Track).difference(candidates):  # it has that much more to catch up
        bounds[idle] = max(0.0, bounds[idle] - (before.score_before_refits - best_score))
    return fit._replace(
        linear_score=before.linear_score,
        smoother_score=before.smoother_score,
        score_before_refits=best_score,
        trainings=tuple(trainings),
        gain_bounds=tuple(bounds),
    )
