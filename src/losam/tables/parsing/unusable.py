"""The fault of a column that cannot be used."""

from collections.abc import Sequence
from typing import Any

from losam.base.messages import option


class Unusable(Exception):
    """What is wrong with one column, and any way past it but leaving it out."""

    def __init__(self, name: Any, problem: str, advice: str) -> None:
        self.name = name
        self.problem = problem
        self.advice = advice


class UnusableColumns(ValueError):
    """One error for several columns, so that one more try is enough."""

    names: Sequence[Any] = ()


def refusal(faults: Sequence[Unusable]) -> UnusableColumns:
    """The error for these faults."""
    names = [fault.name for fault in faults]
    problems = "; ".join(f"column {fault.name!r} {fault.problem}" for fault in faults[:5])
    them = "them" if len(faults) > 1 else "it"
    way = option("exclude", names)
    error = UnusableColumns(f"{problems}. Leave {them} out with {way}; {faults[0].advice}")
    error.names = names
    return error
