"""The default score: noise models compete on the likelihood of each variable as it was recorded."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from losam.likelihood.bases import Bases, Shape
from losam.likelihood.columns import LEAST_ROWS, prepared
from losam.likelihood.contest import Candidate, candidates, compact, cost_of, polished
from losam.likelihood.effort import FIRST_HOPE, Effort, translation
from losam.likelihood.gaps import paired_costs
from losam.likelihood.traits import Traits
from losam.noise.additive import Additive
from losam.noise.model import Fit, Rows
from losam.numerics.arrays import Floats, private_stream
from losam.numerics.pursuit import Loss
from losam.numerics.regression import Regression
from losam.search.family import Family, Parents

GAPPY = 0.02  # share of a column's cells missing, from which families are compared row by row
MANY_PARENTS = 5  # so many that all act in straight lines get no pursuit


class Mechanism(NamedTuple):
    """The winning fit of a family. Thousands are kept, so their rows are stored compactly."""

    fit: Fit
    shape: Shape
    own_cost: float  # on its own rows
    rough_cost: float  # the least before any polish
    straight: float  # and that of a straight line
    price: float
    gains: Floats  # over no parents, in each of the child's rows; NaN where a parent is missing
    # Two pursuits: of the record on the plain parents, and of `fit`'s response on tamed ones.
    efforts: tuple[Effort, Effort] = (Effort(), Effort())
    hopes: tuple[float, float] = (0.0, 0.0)


class MeasuredScorer:
    def __init__(self, X: Floats, seed: int, traits: Traits | None = None) -> None:
        self.n, self._seed = len(X), seed
        self.columns, self.gross = prepared(X, traits or Traits.none(*X.shape), seed)
        self.predictors = np.array([column.view for column in self.columns])
        self.responses = np.array([column.ranked for column in self.columns])
        self._complete = [bool(column.known.all()) for column in self.columns]
        self._gappy = any(column.known.mean() < 1 - GAPPY for column in self.columns)
        self._filler = private_stream(seed).normal(size=2 * self.n)
        self._alone: dict[int, Candidate] = {}

    def sketch(self, children: Sequence[int], parents: Parents) -> list[Family]:
        shared: dict[Shape, Regression] = {}
        return [self._sketch(child, parents, shared) for child in children]

    def improve(self, family: Family, like: Family | None = None) -> Family:
        """A poor first fit may favour a transform wrongly, so the record is pursued as well."""
        old = family.fit
        if not old or (len(family.parents) >= MANY_PARENTS and old.own_cost >= old.straight):
            return replace(family, hope=0.0)
        rows, bases = self._bases(family.child, family.parents)
        fresh = not any(effort.instalments for effort in old.efforts)
        if like:
            tracks = [False, True] if fresh and like.fit.shape.tamed else [like.fit.shape.tamed]
        elif fresh:
            tracks = [False, True]
        else:
            tracks = [bool(old.hopes[1] > old.hopes[0])]
        rough, tracks = [], [t for t in tracks if not t or self._has_second_track(family)]
        efforts, hopes = list(old.efforts), list(old.hopes)
        for tamed in tracks:
            found = self._pursue(
                family, tamed, like if like and like.fit.shape.tamed == tamed else None, rows, bases
            )
            if found:
                least = min(found, key=cost_of)
                hopes[tamed] = efforts[tamed].hope(
                    least.cost, old.rough_cost, old.straight, bases.n
                )
                efforts[tamed] = efforts[tamed].after(least.shape.pursuit, least.cost)
                rough += found
        if not rough:
            return replace(family, hope=0.0)
        least_cost = min(old.rough_cost, *map(cost_of, rough))
        best = polished(rough, family.parents, bases, old.rough_cost)
        if best.cost < old.own_cost:
            family = self._family(
                family.child, family.parents, rows, best, least_cost, old.straight
            )
        for idle in {0, 1}.difference(tracks):  # it has that much more to catch up
            hopes[idle] = max(0.0, hopes[idle] - (old.rough_cost - least_cost))
        new = family.fit._replace(efforts=tuple(efforts), hopes=tuple(hopes), rough_cost=least_cost)
        if not any(hopes):
            new = new._replace(fit=new.fit._replace(response=None, weights=None))
        return replace(
            family, hope=max(hopes) * len(self.columns[family.child].rows) / bases.n, fit=new
        )

    def _has_second_track(self, family: Family) -> bool:
        skewed = any(self.columns[i].tamed is not self.columns[i].plain for i in family.parents)
        return skewed or family.fit.fit.extras > 0 or family.fit.efforts[1].instalments > 0

    def _pursue(
        self, family: Family, tamed: bool, like: Family | None, rows: Rows, bases: Bases
    ) -> list[Candidate]:
        child, parents, guide = family.child, family.parents, family.fit.fit
        models = self.columns[child].models
        if not tamed and isinstance(plain := models[0], Additive):
            models, y, weights = [plain], plain.response[rows], None
        else:
            guide = (
                guide if guide.response is not None else self._sketch(child, parents, {}).fit.fit
            )
            if guide.response is None:
                return []
            y, weights = guide.response.astype(float), guide.weights
        inputs, effort = bases.inputs(tamed), family.fit.efforts[tamed]
        loss = Loss(
            np.ones(len(y)) if weights is None else np.sqrt(weights, dtype=float),
            guide.model.least_tail,
            by_blas=False,
        )
        if like:
            theirs = self.bases_at(like.parents, self.columns[child].rows[rows]).inputs(tamed)
            pursuit = like.fit.shape.pursuit.mapped(inputs, y, translation(theirs, inputs))
        else:
            rng = np.random.default_rng([self._seed, effort.instalments, child, *parents])
            pursuit = effort.grown(inputs, y, rng)
        pursuit = pursuit.trained(inputs, y, effort.steps, loss)
        weights, leverage = pursuit.influence(inputs, y, loss)
        shape = Shape(tamed, 0, pursuit)
        regression = Regression(*bases.basis(shape), weights).with_leverage(leverage)
        return candidates(models, parents, rows, shape, regression)

    def residual(self, family: Family) -> Floats:
        """Standardised. A row that the family lacks gets noise, which depends on nothing."""
        out = self._filler[family.child * 7919 % self.n :][: self.n].copy()
        if family.fit:
            out[self.rows_of(family)] = family.fit.fit.residual()
        return out

    def settled(self, child: int, parents: Parents) -> Family:
        """One family, worked on until no more is hoped for."""
        family = self.sketch([child], parents)[0]
        family = self.improve(family) if parents else family
        while family.hope > 0:
            family = self.improve(family)
        return family

    def comparable(self, families: Sequence[Family]) -> list[float]:
        return (
            paired_costs(families)
            if self._gappy and families[0].fit
            else [family.cost for family in families]
        )

    def rows_of(self, family: Family) -> Any:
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

    def _sketch(self, child: int, parents: Parents, shared: dict[Shape, Regression]) -> Family:
        rows, bases = self._bases(child, parents)
        column, rough = self.columns[child], []
        if column.models and len(column.rows[rows]) >= LEAST_ROWS + 2 * len(parents):
            shared = shared if len(column.rows) == self.n else {}
            for shape in bases.shapes():
                if shape not in shared:
                    shared[shape] = Regression(*bases.basis(shape))
                rough += candidates(column.models, parents, rows, shape, shared[shape])
        if not rough:  # too few rows to tell, so these parents are taken only if they must be
            return Family(child, parents, 1e9 * bool(parents) + 1e6 * len(parents))
        least = min(candidate.cost for candidate in rough)
        straight = min(candidate.cost for candidate in rough if not candidate.shape.bumps)
        if least < straight:  # a curve, so the plainest line is the measure of what it may gain
            straight = rough[0].cost
        best = polished(rough, parents, bases, least)
        family = self._family(child, parents, rows, best, least, straight)
        return replace(family, hope=FIRST_HOPE * (straight - least))

    def _family(
        self,
        child: int,
        parents: Parents,
        rows: Rows,
        best: Candidate,
        rough: float,
        straight: float,
    ) -> Family:
        """Its cost is that of no parents, less its gain over that, scaled up to all the rows."""
        fit, price, cost = best.fit, best.cost - best.fit.loss, best.cost
        count, gains = len(self.columns[child].rows), np.empty(0)
        if self._gappy or not isinstance(rows, slice):
            if child not in self._alone:
                self._alone[child] = self._without_parents(child, slice(None))
            alone = self._alone[child]
            there = (
                self._without_parents(child, rows)
                if self._gappy and best.regression.basis.shape[1] < count
                else None
            )
            gain = (there.fit.surprise() if there else alone.fit.surprise()[rows]) - fit.surprise()
            price -= (there or alone).cost - (there or alone).fit.loss
            cost = alone.cost - (gain.sum() - price) * count / len(gain)
            if self._gappy:
                gains = np.full(count, np.nan, np.float16)
                gains[rows] = gain
        mechanism = Mechanism(compact(fit), best.shape, best.cost, rough, straight, price, gains)
        return Family(child, parents, float(cost), 0.0, bool(best.shape.pursuit), mechanism)

    def _without_parents(self, child: int, rows: Rows) -> Candidate:
        level = Regression(np.ones((1, len(self.columns[child].rows[rows]))), np.array([1e-7]))
        return min(candidates(self.columns[child].models, (), rows, Shape(), level), key=cost_of)
