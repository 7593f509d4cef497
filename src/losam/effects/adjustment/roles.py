"""Each column's role: whether the cause can have changed it. Only the user settles one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from losam.base.graphs import ancestry
from losam.base.knowledge import Knowledge
from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.effects.data.question import Question
from losam.effects.data.request import Request
from losam.effects.designs.base import Design
from losam.tables.table import Table, constraints_on

AdjustmentSet = frozenset[int]


@dataclass(frozen=True)
class Roles:
    """The columns other than the cause and the outcome, by their places in the table."""

    before: AdjustmentSet  # adjusted for
    after: frozenset[int]  # left out
    open: frozenset[int]  # tried both ways
    implied: frozenset[int]  # whose role follows from the knowledge, or from `by`


def given_roles(table: Table, question: Question, request: Request, design: Design) -> Roles:
    """The roles that the user's words settle. Raise if those contradict each other."""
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
    """Without those of the file's columns that are not used. An unknown name is refused."""
    unused = set(table.sheet.all_names) - set(table.names)
    return {table.place_of(name) for name in names if name not in unused}


def _by_knowledge(
    table: Table, question: Question, knowledge: Knowledge, before: set[int], after: set[int]
) -> tuple[set[int], set[int]]:
    """The columns that the cause cannot change, and the others that cannot change the cause."""
    names = table.names
    cause, outcome = question.treatment, question.outcome
    known = constraints_on(table, knowledge)
    may_change = ancestry(known.allowed()) & ~known.before.T
    must_change = ancestry(known.required)
    said_outright = (
        known.before[outcome, cause]
        or names[outcome] in knowledge.roots
        or names[cause] in knowledge.outcomes
    )
    if said_outright and not may_change[cause, outcome]:
        raise ValueError(
            f"by your knowledge, {names[cause]!r} cannot change {names[outcome]!r} at all"
        )
    earlier = {k for k in range(len(names)) if not may_change[cause, k]}
    if wrong := after & earlier:
        raise ValueError(
            f"{names[min(wrong)]!r} is in {option('after')}, but by your knowledge"
            f" {names[cause]!r} cannot change it"
        )
    if wrong := {k for k in before if must_change[cause, k]}:
        raise ValueError(
            f"{names[min(wrong)]!r} is in {option('before')}, but required edges lead to it from"
            f" {names[cause]!r}"
        )
    return earlier, {k for k in range(len(names)) if not may_change[k, cause]} - earlier
