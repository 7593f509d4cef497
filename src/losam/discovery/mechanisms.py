"""How each variable depends on its causes, by the models that won the search."""

import numpy as np

from losam.discovery.design import Design
from losam.discovery.edges import Edge, describe_edge
from losam.likelihood.measured import MeasuredScorer
from losam.numerics.arrays import Floats, private_stream
from losam.numerics.threads import each
from losam.ordering.result import Ordering
from losam.search.family import Family, Parents

MOST_ROWS = 5000  # to describe the graph of a method that has no such models
TREND = 0.6  # the correlation of a cause with the log spread, from which it has a direction


class Mechanisms:
    """Indices are the design's. The scorer has its own arrangement of the columns."""

    def __init__(self, design: Design, found: Ordering, seed: int) -> None:
        self.own = found.finished is not None and isinstance(found.finished.scorer, MeasuredScorer)
        self.margins: dict[tuple[int, int], float] = {}
        self._search = found.finished.search if self.own else None
        if self.own:
            done = found.finished
            self._scorer, self._outer, graph = done.scorer, done.arrangement, done.graph
            self.margins = done.margins()
        else:
            graph = self._refit(design, found, seed)
        self._inner = np.argsort(self._outer).tolist()
        self.families = [graph[k] for k in self._inner]
        self.columns = [self._scorer.columns[k] for k in self._inner]
        self.gross = self._scorer.gross[:, self._inner]
        self.residuals = np.array(each(self._scorer.residual, self.families))
        self.shuffle = private_stream(seed).permutation(self._scorer.n)
        pairs = [
            (i, f)
            for f in self.families
            for i in f.parents
            if not design.nodes[self._outer[i]].marker
        ]
        self.edges = each(lambda pair: self._edge(*pair), pairs)

    def rows_of(self, j: int) -> Floats:
        return self._scorer.rows_of(self.families[j])

    def words(self, j: int, names: list[str]) -> str:
        """The noise model of a variable that has causes, as a sentence."""
        family = self.families[j]
        if not family.fit:
            return f"{names[j]} has too few rows for a model."
        fit = family.fit.fit
        if fit.log_scale is None:
            return f"{names[j]} {fit.model.words}."
        rows, scale = self.rows_of(j), fit.log_scale.astype(float)
        with np.errstate(invalid="ignore", divide="ignore"):
            trends = {
                self._outer[i]: 0.0
                if (c := self._scorer.columns[i]).categorical
                else np.nan_to_num(np.corrcoef(c.view[rows], scale)[0, 1])
                for i in family.parents
            }
        cause = max(trends, key=lambda i: abs(trends[i]))
        how = f"{'grows' if trends[cause] > 0 else 'shrinks'} with {names[cause]}"
        if abs(trends[cause]) < TREND:
            how = f"varies with {' and '.join(names[i] for i in trends)}"
        return f"{names[j]} {fit.model.words}, and its spread {how}."

    def _refit(self, design: Design, found: Ordering, seed: int) -> list[Family]:
        assert found.adjacency is not None
        values = design.values
        if len(values) > MOST_ROWS:  # extremes stay in, so that no column is left constant
            rows = private_stream(seed).permutation(len(values))[:MOST_ROWS]
            values = values[np.union1d(rows, [values.argmin(axis=0), values.argmax(axis=0)])]
        self._scorer, self._outer = MeasuredScorer(values, seed), list(range(values.shape[1]))
        parents = [tuple(np.flatnonzero(into).tolist()) for into in found.adjacency.T]
        return each(lambda j: self._scorer.settled(j, parents[j]), self._outer)

    def _edge(self, cause: int, family: Family) -> Edge:
        others: Parents = tuple(i for i in family.parents if i != cause)
        known = self._search.table.get(family.child, others) if self._search else None
        without = known if known and not known.hope else self._scorer.settled(family.child, others)
        ends = self._outer[cause], self._outer[family.child]
        return describe_edge(self._scorer, ends, cause, family, without, self.shuffle)
