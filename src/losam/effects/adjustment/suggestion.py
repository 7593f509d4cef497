"""The graph's guess at each column's role.

It takes no notice of `before`, `after` or `others`, so a reply changes the guess for no other
column, and a question's two figures are what its two replies then give.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from losam.base.constraints import Constraints
from losam.base.graphs import ancestry
from losam.base.notices import Notices
from losam.effects.data.question import Question
from losam.effects.data.request import Request
from losam.effects.record import Link
from losam.tables.cleaning.computed import without_computed
from losam.tables.cleaning.levels import with_rare_levels_pooled, without_nearly_empty
from losam.tables.options import ReadOptions
from losam.tables.sheet import Remarks
from losam.tables.table import Table


class Suggestion(NamedTuple):
    """What the best guess at the graph says of one question."""

    before: frozenset[int] = frozenset()  # no path leads to these from the cause or the outcome
    links: tuple[Link, ...] = ()  # that touch either
    confounded: bool = False  # it shows a hidden cause of the two


def suggested_roles(table: Table, question: Question, request: Request) -> Suggestion:
    """Learn a graph, and read the roles from it. A column that it omits is post-treatment."""
    from losam.discovery.fitting import fit_graph  # which compiles, so only if a role is open
    from losam.methods.design import design_for
    from losam.methods.refined.edge_probabilities import UNDECIDED

    names = table.names
    ends = [question.treatment, question.outcome]
    known = Constraints.none(len(names))
    if request.knowledge:
        known = request.knowledge._constraints(names)
    if not known.before[question.outcome, question.treatment]:
        known = known.with_ahead(*ends)
    searched, kept = _searchable(table, ends)
    design = design_for(searched, ReadOptions(), known.relabelled(kept), "losam-refined", Notices())
    assessment = fit_graph(design, "losam-refined", request.seed).assessment
    assert assessment

    edges = np.zeros((len(names), len(names)), bool)
    links = []
    for (i, j), probabilities in assessment.probabilities.items():
        edges[kept[i], kept[j]] = True
        if kept[i] in ends or kept[j] in ends:
            links.append(Link(names[kept[i]], names[kept[j]], probabilities.verdict != UNDECIDED))
    reached = ancestry(edges)[ends].sum(axis=0) > 0
    return Suggestion(
        before=frozenset(k for k in kept if not reached[k] and k not in ends),
        links=tuple(links),
        confounded=set(ends) in [{kept[i], kept[j]} for i, j in assessment.bidirected],
    )


def _searchable(table: Table, ends: list[int]) -> tuple[Table, list[int]]:
    """Return the table as a graph search needs it, and the indices of the columns kept."""
    needed = [table.names[k] for k in ends]
    remarks = Remarks()
    sheet = without_nearly_empty(table.sheet, needed, remarks)
    sheet = with_rare_levels_pooled(sheet, needed, remarks)
    pooled = {field.name: field for field in sheet.fields}
    sheet = without_computed(sheet, (), remarks, needed)[0]
    kept = sorted({*ends, *(table.names.index(field.name) for field in sheet.fields)})
    sheet = replace(sheet, fields=[pooled[table.names[k]] for k in kept])
    unset = table.shifts[:, kept]
    return replace(table, sheet=sheet, values=sheet.matrix(), intervened=unset, shifts=unset), kept
