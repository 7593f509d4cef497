"""The default score: noise models compete on the likelihood of each variable as it was recorded."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats, private_stream
from losam.numerics.pursuit import Loss
from losam.numerics.regression import Regression
from losam.structure import tuning
from losam.structure.local_score.bases import Bases, Shape
from losam.structure.local_score.columns import prepared
from losam.structure.local_score.family import Family, Parents
from losam.structure.local_score.metadata import Metadata
from losam.structure.local_score.missing_data import paired_scores
from losam.structure.local_score.model_selection import (
    Candidate,
    best_after_refits,
    candidates,
    compact,
    score_of,
)
from losam.structure.local_score.training import TrainingState, translation
from losam.structure.noise.additive import Additive
from losam.structure.noise.model import Fit, Rows


class FamilyFit(NamedTuple):
    """The winning fit of a family. Thousands are kept, so their rows are stored compactly."""

    noise: Fit
    shape: Shape
    own_score: float  # on its own rows
    score_before_refits: float  # the least before any polish
    linear_score: float  # and that of a straight line
    penalty: float
    gains: Floats  # over no parents, in each of the child's rows; NaN where a parent is missing
    # Two pursuits: of the record on the plain parents, and of `fit`'s response on tamed ones.
    trainings: tuple[TrainingState, ...] = (TrainingState(), TrainingState())
    gain_bounds: tuple[float, ...] = (0.0, 0.0)


class LikelihoodScore:
    def __init__(self, X: Floats, seed: int, metadata: Metadata | None = None) -> None:
        self.n, self._seed = len(X), seed
        self.columns, self.outliers = prepared(X, metadata or Metadata.none(*X.shape), seed)
        self.predictors = np.array([column.design_column for column in self.columns])
        self.responses = np.array([column.dequantised for column in self.columns])
        self._complete = [bool(column.known.all()) for column in self.columns]
        self._incomplete = any(
            column.known.mean() < 1 - tuning.INCOMPLETE for column in self.columns
        )
        self._filler = private_stream(seed).normal(size=2 * self.n)
        self._alone: dict[int, Candidate] = {}

    def initial_fits(self, children: Sequence[int], parents: Parents) -> list[Family[FamilyFit]]:
        shared: dict[Shape, Regression] = {}
        return [self._initial_fit(child, parents, shared) for child in children]

    def continue_training(
        self, family: Family[FamilyFit], warm_start: Family[FamilyFit] | None = None
    ) -> Family[FamilyFit]:
        """A poor first fit may favour a transform wrongly, so the record is pursued as well."""
        old = family.state
        if not old or (
            len(family.parents) >= tuning.MANY_PARENTS and old.own_score >= old.linear_score
        ):
            return replace(family, gain_bound=0.0)
        rows, bases = self._bases(family.child, family.parents)
        fresh = not any(training.rounds for training in old.trainings)
        if warm_start:
            tracks = (
                [False, True]
                if fresh and warm_start.fitted.shape.gaussianised
                else [warm_start.fitted.shape.gaussianised]
            )
        elif fresh:
            tracks = [False, True]
        else:
            tracks = [bool(old.gain_bounds[1] > old.gain_bounds[0])]
        rough, tracks = [], [t for t in tracks if not t or self._has_second_track(family)]
        trainings, gain_bounds = list(old.trainings), list(old.gain_bounds)
        for gaussianised in tracks:
            found = self._pursue(
                family,
                gaussianised,
                warm_start
                if warm_start and warm_start.fitted.shape.gaussianised == gaussianised
                else None,
                rows,
                bases,
            )
            if found:
                least = min(found, key=score_of)
                gain_bounds[gaussianised] = trainings[gaussianised].gain_bound(
                    least.score, old.score_before_refits, old.linear_score, bases.n
                )
                trainings[gaussianised] = trainings[gaussianised].after(
                    least.shape.pursuit, least.score
                )
                rough += found
        if not rough:
            return replace(family, gain_bound=0.0)
        least_score = min(old.score_before_refits, *map(score_of, rough))
        best = best_after_refits(rough, family.parents, bases, old.score_before_refits)
        if best.score < old.own_score:
            family = self._family(
                family.child, family.parents, rows, best, least_score, old.linear_score
            )
        for idle in {0, 1}.difference(tracks):  # it has that much more to catch up
            gain_bounds[idle] = max(
                0.0, gain_bounds[idle] - (old.score_before_refits - least_score)
            )
        new = family.fitted._replace(
            trainings=tuple(trainings),
            gain_bounds=tuple(gain_bounds),
            score_before_refits=least_score,
        )
        if not any(gain_bounds):
            new = new._replace(noise=new.noise._replace(response=None, weights=None))
        return replace(
            family,
            gain_bound=max(gain_bounds) * len(self.columns[family.child].rows) / bases.n,
            state=new,
        )

    def _has_second_track(self, family: Family[FamilyFit]) -> bool:
        skewed = any(
            self.columns[i].gaussianised is not self.columns[i].plain for i in family.parents
        )
        return skewed or family.fitted.noise.extras > 0 or family.fitted.trainings[1].rounds > 0

    def _pursue(
        self,
        family: Family[FamilyFit],
        gaussianised: bool,
        warm_start: Family[FamilyFit] | None,
        rows: Rows,
        bases: Bases,
    ) -> list[Candidate]:
        child, parents, guide = family.child, family.parents, family.fitted.noise
        models = self.columns[child].models
        if not gaussianised and isinstance(plain := models[0], Additive):
            models, y, weights = [plain], plain.response[rows], None
        else:
            guide = (
                guide
                if guide.response is not None
                else self._initial_fit(child, parents, {}).fitted.noise
            )
            if guide.response is None:
                return []
            y, weights = guide.response.astype(float), guide.weights
        inputs, training = bases.inputs(gaussianised), family.fitted.trainings[gaussianised]
        loss = Loss(
            np.ones(len(y)) if weights is None else np.sqrt(weights, dtype=float),
            guide.model.least_tail,
            by_blas=False,
        )
        if warm_start:
            theirs = self.bases_at(warm_start.parents, self.columns[child].rows[rows]).inputs(
                gaussianised
            )
            pursuit = warm_start.fitted.shape.pursuit
            assert pursuit
            pursuit = pursuit.mapped(inputs, y, translation(theirs, inputs))
        else:
            rng = np.random.default_rng([self._seed, training.rounds, child, *parents])
            pursuit = training.grown(inputs, y, rng)
        pursuit = pursuit.trained(inputs, y, training.steps, loss)
        weights, leverage = pursuit.influence(inputs, y, loss)
        shape = Shape(gaussianised, 0, pursuit)
        regression = Regression(*bases.basis(shape), weights).with_leverage(leverage)
        return candidates(models, parents, rows, shape, regression)

    def residual(self, family: Family[FamilyFit]) -> Floats:
        """Standardised. A row that the family lacks gets noise, which depends on nothing."""
        out = self._filler[family.child * 7919 % self.n :][: self.n].copy()
        if family.state:
            out[self.rows_of(family)] = family.fitted.noise.residual()
        return out

    def fully_trained(self, child: int, parents: Parents) -> Family[FamilyFit]:
        """One family, worked on until no more is hoped for."""
        family = self.initial_fits([child], parents)[0]
        family = self.continue_training(family) if parents else family
        while family.gain_bound > 0:
            family = self.continue_training(family)
        return family

    def comparable(self, families: Sequence[Family[FamilyFit]]) -> list[float]:
        return (
            paired_scores(families)
            if self._incomplete and families[0].state
            else [family.score for family in families]
        )

    def rows_of(self, family: Family[FamilyFit]) -> Any:
        return self.columns[family.child].rows[self._shared_rows(family.child, family.parents)]

    def bases_at(self, parents: Parents, rows: Any) -> Bases:
        picks = slice(None) if len(rows) == self.n else rows
        return Bases([self.columns[i] for i in parents], [picks] * len(parents), len(rows))

    def _shared_rows(self, child: int, parents: Parents) -> Rows:
        """Those of the child's rows in which every parent is known."""
        lacking = [self.columns[i].known for i in parents if not self._complete[i]]
        return (
            np.flatnonzero(np.all(lacking, axis=0)[self.columns[child].rows])
            if lacking
            else slice(None)
        )

    def _bases(self, child: int, parents: Parents) -> tuple[Rows, Bases]:
        rows = self._shared_rows(child, parents)
        return rows, self.bases_at(parents, self.columns[child].rows[rows])

    def _initial_fit(
        self, child: int, parents: Parents, shared: dict[Shape, Regression]
    ) -> Family[FamilyFit]:
        rows, bases = self._bases(child, parents)
        column, rough = self.columns[child], []
        if column.models and len(column.rows[rows]) >= tuning.LEAST_ROWS + 2 * len(parents):
            shared = shared if len(column.rows) == self.n else {}
            for shape in bases.shapes():
                if shape not in shared:
                    shared[shape] = Regression(*bases.basis(shape))
                rough += candidates(column.models, parents, rows, shape, shared[shape])
        if not rough:  # too few rows to tell, so these parents are taken only if they must be
            return Family(child, parents, 1e9 * bool(parents) + 1e6 * len(parents))
        least = min(candidate.score for candidate in rough)
        linear_score = min(candidate.score for candidate in rough if not candidate.shape.bumps)
        if least < linear_score:  # a curve, so the plainest line is the measure of what it may gain
            linear_score = rough[0].score
        best = best_after_refits(rough, parents, bases, least)
        family = self._family(child, parents, rows, best, least, linear_score)
        return replace(family, gain_bound=tuning.FIRST_GAIN_SHARE * (linear_score - least))

    def _family(
        self,
        child: int,
        parents: Parents,
        rows: Rows,
        best: Candidate,
        rough: float,
        linear_score: float,
    ) -> Family[FamilyFit]:
        """Its cost is that of no parents, less its gain over that, scaled up to all the rows."""
        fit, penalty, score = best.fit, best.score - best.fit.nll, best.score
        count, gains = len(self.columns[child].rows), np.empty(0)
        if self._incomplete or not isinstance(rows, slice):
            if child not in self._alone:
                self._alone[child] = self._without_parents(child, slice(None))
            alone = self._alone[child]
            there = (
                self._without_parents(child, rows)
                if self._incomplete and best.regression.basis.shape[1] < count
                else None
            )
            gain = (
                there.fit.neg_log_density() if there else alone.fit.neg_log_density()[rows]
            ) - fit.neg_log_density()
            penalty -= (there or alone).score - (there or alone).fit.nll
            score = alone.score - (gain.sum() - penalty) * count / len(gain)
            if self._incomplete:
                gains = np.full(count, np.nan, np.float16)
                gains[rows] = gain
        mechanism = FamilyFit(
            compact(fit), best.shape, best.score, rough, linear_score, penalty, gains
        )
        return Family(child, parents, float(score), 0.0, bool(best.shape.pursuit), mechanism)

    def _without_parents(self, child: int, rows: Rows) -> Candidate:
        level = Regression(np.ones((1, len(self.columns[child].rows[rows]))), np.array([1e-7]))
        return min(candidates(self.columns[child].models, (), rows, Shape(), level), key=score_of)
