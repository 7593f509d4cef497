"""A fitted DAG, to ask for mechanisms, residuals and likelihood gains."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.methods.arrangement import arrangement
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.bases import Bases, Shape
from losam.structure.local_score.columns import Column
from losam.structure.local_score.family import Family, Parents
from losam.structure.local_score.likelihood import FamilyFit, LikelihoodScore
from losam.structure.noise.additive import Additive
from losam.structure.noise.model import Fit
from losam.structure.search.cache import FamilyCache

Pair = tuple[int, int]
MIN_PAIRED_ROWS = tuning.MIN_ROWS + 2  # that two columns must share for a link
DESCRIBED_ROWS = 5000  # fitted to describe another method's DAG: precision against time


@dataclass(frozen=True)
class Mechanism:
    """One variable's conditional distribution, given some parents."""

    child: Column
    parents: Parents
    inputs: list[Column]  # the parents' columns
    rows: Ints  # that it was fitted on
    noise: Fit
    shape: Shape

    @property
    def is_additive(self) -> bool:
        """Whether it is y = f(parents) + ε, with no transform or varying scale."""
        return isinstance(self.noise.model, Additive) and not self.noise.extras

    def predict(self, picks: Sequence[Any], count: int) -> Floats:
        """Return (count,) typical values in the data's units, with parent k at rows `picks[k]`.

        For a category, (levels, count) probabilities.
        """
        basis = Bases(self.inputs, picks, count).basis(self.shape)[0]
        typical = self.noise.recorded(self.noise.coefficients @ basis)
        recorded = self.child.recorded
        return typical if typical.ndim == 2 else recorded.mean() + recorded.std() * typical


class FittedModel:
    """The score has the table as `X[rows][:, columns]`. Here, variables go by the columns of X.

    Rows stay in the score's order, which is random: the first k are a fair sample.
    """

    def __init__(
        self,
        local_score: LikelihoodScore,
        family_of: Callable[[int], Family[FamilyFit]],
        cache: FamilyCache | None = None,
        arranged: tuple[Ints, Ints] | None = None,
    ) -> None:
        self._score = local_score
        self._family_of = family_of
        self._cache = cache
        rows, columns = arranged or (np.arange(local_score.n), np.arange(len(local_score.columns)))
        self._outer = columns.tolist()
        self._inner = np.argsort(columns).tolist()
        self._others: dict[tuple[int, Parents], Family[FamilyFit]] = {}
        self.n: int = local_score.n
        self.rows: Ints = rows  # of X, for each row here
        self.columns: list[Column] = [local_score.columns[k] for k in self._inner]
        self.outliers: Bools = local_score.outliers[:, self._inner]

    @classmethod
    def of_dag(cls, X: Floats, adjacency: Ints, seed: int) -> "FittedModel":
        """Another method's DAG, fitted on a sample of the rows."""
        rows, columns = arrangement(X, seed)
        extremes = X[rows].argmin(axis=0), X[rows].argmax(axis=0)  # or a column might be constant
        rows = rows[np.union1d(np.arange(min(len(X), DESCRIBED_ROWS)), extremes)]
        score = LikelihoodScore(X[np.ix_(rows, columns)], seed)
        parents = [np.flatnonzero(into).tolist() for into in adjacency[np.ix_(columns, columns)].T]
        return cls(
            score, lambda j: score.fully_trained(j, tuple(parents[j])), None, (rows, columns)
        )

    @cached_property
    def _dag(self) -> list[Family[FamilyFit]]:
        """Fitted on first use, which a caller who wants only the graph never makes."""
        return each(self._family_of, range(len(self._inner)))

    @property
    def edges(self) -> list[Pair]:
        """The edges, as (cause, effect)."""
        return [(i, j) for j in self._outer for i in self.parents(j)]

    @cached_property
    def residuals(self) -> Floats:
        """The (d, n) standardised residuals. Under the model they are mutually independent."""
        return np.array(each(lambda k: self._score.residual(self._dag[k]), self._inner))

    def parents(self, child: int) -> Parents:
        """Return a variable's parents, in the order of its mechanism's inputs."""
        return tuple(self._outer[i] for i in self._dag[self._inner[child]].parents)

    def mechanism(self, child: int, parents: Iterable[int] | None = None) -> Mechanism | None:
        """Return a variable's mechanism, or None if it shares too few rows with its parents."""
        family = self._family(child, parents)
        if not family.state:
            return None
        return Mechanism(
            self.columns[child],
            tuple(self._outer[i] for i in family.parents),
            [self._score.columns[i] for i in family.parents],
            self._score.rows_of(family),
            family.state.noise,
            family.state.shape,
        )

    def likelihood_gain(self, child: int, others: Iterable[int]) -> float:
        """Nats by which its parents in the DAG fit better than these others, penalties aside."""
        families = [self._family(child, others), self._family(child, None)]
        without, in_dag = (
            score - (family.state.penalty if family.state else 0.0)
            for family, score in zip(families, self._score.comparable(families), strict=True)
        )
        return without - in_dag

    def score_gains(self, child: int) -> dict[int, float]:
        """Nats by which the child's penalised score is better with each parent than without.

        A cold start can train badly, so each side also starts from the other's fit.
        """
        parents = self.parents(child)
        whole = self._family(child, None)
        fewer = {i: self._family(child, set(parents) - {i}) for i in parents}
        for family in fewer.values():
            whole = self._retrained(whole, family)
        gains = {}
        for i, family in fewer.items():
            without, with_it = self._score.comparable([self._retrained(family, whole), whole])
            gains[i] = without - with_it
        return gains

    def _retrained(self, family: Family[FamilyFit], start: Family[FamilyFit]) -> Family[FamilyFit]:
        if family.parents and start.warm_startable and self.n <= DESCRIBED_ROWS:
            family = self._score.continue_training(family, start)
            while family.gain_bound > 0:
                family = self._score.continue_training(family)
        return family

    def _family(self, child: int, parents: Iterable[int] | None) -> Family[FamilyFit]:
        j = self._inner[child]
        if parents is None:
            return self._dag[j]
        inner = tuple(sorted(self._inner[i] for i in parents))
        known = self._cache.get(j, inner) if self._cache else None
        if not known and (j, inner) not in self._others:
            long = self.n > DESCRIBED_ROWS  # where training would take as long as the search
            score = self._score
            self._others[j, inner] = (
                score.initial_fits([j], inner)[0] if long else score.fully_trained(j, inner)
            )
        return known or self._others[j, inner]
