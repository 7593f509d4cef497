"""Prior knowledge, by column name."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np

from losam.base.constraints import Constraints
from losam.base.graphs import ancestry
from losam.base.messages import unknown

Edge = tuple[Hashable, Hashable]


@dataclass(frozen=True, kw_only=True)
class Knowledge:
    """What is known before seeing the data. Columns go by name, or by index for an array.

    Parameters
    ----------
    roots : list of columns
        Nothing in the table causes these.
    outcomes : list of columns
        These cause nothing in the table.
    tiers : list of lists of columns
        Earliest first: no column is a cause, direct or not, of one in an earlier tier.
    required, forbidden : list of (cause, effect)
        Edges that the graph must have, and must not have.

    Examples
    --------
    >>> knowledge = Knowledge(roots=["dose"], forbidden=[("weight", "age")])
    """

    roots: Sequence[Hashable] = ()
    outcomes: Sequence[Hashable] = ()
    tiers: Sequence[Sequence[Hashable]] = ()
    required: Sequence[Edge] = ()
    forbidden: Sequence[Edge] = ()

    def __post_init__(self) -> None:
        for group in (self.roots, self.outcomes, self.tiers, *self.tiers):
            if isinstance(group, str):
                raise ValueError(f"expected a list of columns, not the text {group!r}")
        for edge in (*self.required, *self.forbidden):
            if not isinstance(edge, tuple | list) or len(edge) != 2:
                raise ValueError(f"an edge is a (cause, effect) pair, not {edge!r}")

    def __bool__(self) -> bool:
        return any(len(getattr(self, field.name)) for field in fields(self))

    def _names(self) -> list[Hashable]:
        groups = self.roots, self.outcomes, *self.tiers, *self.required, *self.forbidden
        return [name for group in groups for name in group]

    def _constraints(self, labels: Sequence[Hashable]) -> Constraints:
        """Return it as matrices over these columns. Raise on a contradiction, naming its facts."""
        for name in self._names():
            if name not in labels:
                raise unknown("column in the prior knowledge", name, labels)
        index = {label: k for k, label in enumerate(labels)}
        result = Constraints.none(len(labels))
        result.forbidden[:, [index[root] for root in self.roots]] = True
        result.forbidden[[index[outcome] for outcome in self.outcomes]] = True
        np.fill_diagonal(result.forbidden, False)  # a variable's own past, unless it is named
        for cause, effect in self.forbidden:
            result.forbidden[index[cause], index[effect]] = True
        for cause, effect in self.required:
            if result.forbidden[index[cause], index[effect]]:
                why = "it is also forbidden"
                if effect in self.roots:
                    why = f"{effect!r} is a root"
                elif cause in self.outcomes:
                    why = f"{cause!r} is an outcome"
                raise ValueError(f"contradiction: {cause!r} -> {effect!r} is required, but {why}")
            result.required[index[cause], index[effect]] = True

        precedence = nx.DiGraph()
        precedence.add_nodes_from(labels)
        precedence.add_edges_from((a, b, {"why": why}) for a, b, why in self._precedences())
        if cycle := next(nx.simple_cycles(precedence), None):
            facts = [precedence.edges[edge]["why"] for edge in pairwise([*cycle, cycle[0]])]
            raise ValueError("contradiction: " + ", but ".join(facts))
        result.before[:] = ancestry(nx.to_numpy_array(precedence, list(labels), dtype=np.int64))
        return result

    def _precedences(self) -> Iterator[tuple[Hashable, Hashable, str]]:
        for (k, early), (m, late) in combinations(enumerate(self.tiers, 1), 2):
            for a, b in product(early, late):
                yield a, b, f"{a!r} is in tier {k} and {b!r} in tier {m}"
        for cause, effect in self.required:
            yield cause, effect, f"{cause!r} -> {effect!r} is required"
