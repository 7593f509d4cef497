"""Each column's role: whether the cause can have changed it (after Maathuis et al., 2009)."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from losam.base.arrays import Bools
from losam.base.constraints import Constraints
from losam.base.graphs import ancestry
from losam.base.knowledge import Knowledge
from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.effects.question import Question, place_of
from losam.tables.cleaning.computed import without_computed
from losam.tables.cleaning.levels import with_rare_levels_pooled, without_nearly_empty
from losam.tables.options import ReadOptions
from losam.tables.sheet import Remarks
from losam.tables.table import Table

Link = tuple[int, int, bool]  # a cause, an effect, and whether that direction is decided or given


@dataclass(frozen=True)
class Roles:
    """The columns other than the cause and the outcome, by their places in the table."""

    before: frozenset[int]  # adjusted for
    after: frozenset[int]  # left out
    open: frozenset[int]  # tried both ways
    guessed_before: frozenset[int] = (
        frozenset()
    )  # those of the open that the best guess adjusts for
    links: list[Link] = field(default_factory=list)  # of the graph, if one was needed
    confounded: bool = False  # the graph shows a hidden cause of the cause and the outcome


def given_roles(
    table: Table,
    question: Question,
    before: Sequence[Any],
    after: Sequence[Any],
    knowledge: Knowledge | None,
) -> Roles:
    """The roles that the user's words settle. Raise if those contradict each other."""
    names, cause, outcome = table.names, question.cause, question.outcome
    early, late = (
        {
            place_of(table, name)
            for name in own
            if name in names or name not in table.sheet.all_names
        }
        for own in (before, after)
    )
    for k in sorted((early | late) & {cause, outcome}):
        raise ValueError(f"{names[k]!r} is the cause or the outcome, so it takes no other role")
    for k in sorted(early & late):
        raise ValueError(f"{names[k]!r} is in both {option('before')} and {option('after')}")
    others = set(range(len(names))) - {cause, outcome}
    if knowledge:
        known = knowledge._constraints(names)
        reach = ancestry(known.allowed()) & ~known.before.T
        if not reach[cause, outcome] and (
            known.before[outcome, cause]
            or names[outcome] in knowledge.roots
            or names[cause] in knowledge.outcomes
        ):
            raise ValueError(
                f"by your knowledge, {names[cause]!r} cannot change {names[outcome]!r} at all"
            )
        for k in sorted(late):
            if not reach[cause, k]:
                raise ValueError(
                    f"{names[k]!r} is in {option('after')}, but by your knowledge {names[cause]!r}"
                    " cannot change it"
                )
        forced = ancestry(known.required)
        for k in sorted(early):
            if forced[cause, k]:
                raise ValueError(
                    f"{names[k]!r} is in {option('before')}, but required edges lead to it from"
                    f" {names[cause]!r}"
                )
        early |= {k for k in others if not reach[cause, k]}
        late |= {k for k in others - early if not reach[k, cause]}  # it cannot confound
    return Roles(frozenset(early), frozenset(late), frozenset(others - early - late))


def warn_of_unadjusted(table: Table, before: Sequence[Any], notices: Notices) -> None:
    """Warn of each column that is given as before, but is not among the table's variables."""
    describing = [field.name for field in table.sheet.roles.values()]
    for name in before:
        if name not in table.names and name not in describing:
            why = table.notices.about(name).notes or ["it was set aside"]
            notices.warn(
                Kind.ROLES,
                f"{name!r} is in {option('before')}, but is not adjusted for ({why[0]}).",
                [name],
            )


def with_graph(
    roles: Roles, table: Table, question: Question, knowledge: Knowledge | None, seed: int
) -> Roles:
    """The roles once the graph of the table has settled what it can."""
    from losam.discovery.fitting import fit_graph  # which compiles, so only if a role is open
    from losam.methods.design import design_for
    from losam.methods.refined.edge_probabilities import UNDECIDED

    d, ends = len(table.names), [question.cause, question.outcome]
    needed = [table.names[k] for k in ends]
    remarks = Remarks()
    sheet = without_nearly_empty(table.sheet, needed, remarks)
    sheet = with_rare_levels_pooled(sheet, needed, remarks)[0]
    pooled = {field.name: field for field in sheet.fields}
    sheet = without_computed(sheet, (), remarks, needed)[0]
    kept = sorted({*ends, *(table.names.index(own.name) for own in sheet.fields)})
    none = table.shifts[:, kept]
    sheet = replace(sheet, fields=[pooled[table.names[k]] for k in kept])
    narrow = replace(table, sheet=sheet, values=sheet.matrix(), intervened=none, shifts=none)
    known = knowledge._constraints(table.names) if knowledge else Constraints.none(d)
    for first, second in [ends, *((k, question.cause) for k in sorted(roles.before))]:
        known = known if known.before[second, first] else known.with_ahead(first, second)
    design = design_for(narrow, ReadOptions(), known.relabelled(kept), "losam-refined", Notices())
    assessment = fit_graph(design, "losam-refined", seed).assessment
    assert assessment

    links = [
        (kept[i], kept[j], own.verdict != UNDECIDED)
        for (i, j), own in assessment.probabilities.items()
    ]
    guess, sure = np.zeros((2, d, d), bool)
    for i, j, directed in links:
        guess[i, j], sure[i, j] = True, directed
    either_way = guess | (guess & ~sure).T
    for i, j in assessment.bidirected:  # a hidden cause is only the likelier reading of their link
        either_way[kept[i], kept[j]] = either_way[kept[j], kept[i]] = True
    computed = roles.open - set(kept)  # the graph cannot place these
    earlier = ancestry(sure)[:, question.cause]  # a path back to one of these would be a cycle
    earlier[list(roles.before)] = True

    def reached(arcs: Bools, sources: Collection[int]) -> frozenset[int]:
        arcs = arcs & ~earlier
        return roles.open & set(np.flatnonzero(ancestry(arcs)[list(sources)].any(axis=0)).tolist())

    after = reached(sure, ends)
    still_open = (reached(either_way, [*ends, *roles.after]) | computed) - after
    hidden = [{kept[i], kept[j]} for i, j in assessment.bidirected]
    return Roles(
        roles.before | (roles.open - still_open - after),
        roles.after | after,
        still_open,
        still_open - reached(guess, [*ends, *roles.after]) - computed,
        links,
        set(ends) in hidden,
    )
