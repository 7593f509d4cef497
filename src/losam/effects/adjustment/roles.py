"""Each column's role: pre-treatment, post-treatment or of unknown timing. The user settles it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from losam.base.graphs import ancestry
from losam.base.knowledge import Knowledge
from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.effects.data.dataset import Dataset
from losam.effects.data.question import Question
from losam.effects.data.request import Request
from losam.effects.designs.base import Design
from losam.tables.table import Table, constraints_on

AdjustmentSet = frozenset[int]


@dataclass(frozen=True)
class Roles:
    """The columns other than the treatment and the outcome, by their index in the table."""

    before: AdjustmentSet  # pre-treatment, so adjusted for
    after: frozenset[int]  # post-treatment, so left out
    open: frozenset[int]  # of unknown timing, so tried both ways
    implied: frozenset[int]  # whose role follows from the knowledge, or from `by`


def given_roles(table: Table, question: Question, request: Request, design: Design) -> Roles:
    """Return the roles that the user's options settle. Raise if those contradict each other."""
    names = table.names
    ends = {question.treatment, question.outcome}
    grouping = {table.place_of(name) for name in request.grouping}
    before = _places(table, request.before) | grouping
    after = _places(table, request.after)
    if taken := (before | after) & ends:
        raise ValueError(
            f"{names[min(taken)]!r} is the cause or the outcome, so it takes no other role"
        )
    if both := before & after:
        first = option("by" if min(both) in grouping else "before")
        raise ValueError(f"{names[min(both)]!r} is in both {first} and {option('after')}")

    unnamed = set(range(len(names))) - ends - before - after
    implied = set(grouping)
    if request.knowledge:
        earlier, later = _by_knowledge(table, question, request.knowledge, before, after)
        before |= unnamed & earlier
        after |= unnamed & later
        implied |= earlier | (later - before)
        unnamed -= earlier | later
    if request.others == "before":
        before |= unnamed
    elif request.others == "after" or design.randomised:
        after |= unnamed
    return Roles(*map(frozenset, (before, after, unnamed - before - after, implied - ends)))


def without_cluster_labels(roles: Roles, data: Dataset) -> Roles:
    """Leave out an open category at which the treatment was assigned: it cannot be adjusted for."""
    labels = {
        k
        for k in roles.open
        if data.table.names[k] == data.implied_cluster
        and data.table.sheet.fields[k].labels
        and (data.requirements.is_panel or not data.varying_levels(data.clusters))
    }
    return Roles(roles.before, roles.after | labels, roles.open - labels, roles.implied | labels)


def warn_of_unadjusted(table: Table, request: Request, notices: Notices) -> None:
    """Warn of each column that is given as before, but is not among the table's variables."""
    describing = [field.name for field in table.sheet.roles.values()]
    for name in request.before:
        if name not in table.names and name not in describing:
            why = table.notices.about(name).notes or ["it was set aside"]
            notices.warn(
                Kind.NOT_ADJUSTED,
                f"{name!r} is in {option('before')}, but is not adjusted for ({why[0]}).",
                [name],
            )


def _places(table: Table, names: Sequence[Any]) -> set[int]:
    """Return the indices of the named columns that are in use. An unknown name is refused."""
    unused = set(table.sheet.all_names) - set(table.names)
    return {table.place_of(name) for name in names if name not in unused}


def _by_knowledge(
    table: Table, question: Question, knowledge: Knowledge, before: set[int], after: set[int]
) -> tuple[set[int], set[int]]:
    """Return the treatment's non-descendants, and those others that are not its ancestors."""
    names = table.names
    treatment, outcome = question.treatment, question.outcome
    known = constraints_on(table, knowledge)
    may_change = ancestry(known.allowed()) & ~known.before.T
    must_change = ancestry(known.required)
    said_outright = (
        known.before[outcome, treatment]
        or names[outcome] in knowledge.roots
        or names[treatment] in knowledge.outcomes
    )
    if said_outright and not may_change[treatment, outcome]:
        raise ValueError(
            f"by your knowledge, {names[treatment]!r} cannot change {names[outcome]!r} at all"
        )
    earlier = {k for k in range(len(names)) if not may_change[treatment, k]}
    if wrong := after & earlier:
        raise ValueError(
            f"{names[min(wrong)]!r} is in {option('after')}, but by your knowledge"
            f" {names[treatment]!r} cannot change it"
        )
    if wrong := {k for k in before if must_change[treatment, k]}:
        raise ValueError(
            f"{names[min(wrong)]!r} is in {option('before')}, but required edges lead to it from"
            f" {names[treatment]!r}"
        )
    return earlier, {k for k in range(len(names)) if not may_change[k, treatment]} - earlier
