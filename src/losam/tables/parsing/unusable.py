"""The fault of a column that cannot be read."""

from typing import Any


class Unusable(Exception):
    """What is wrong with one column, and any way past it but leaving it out.

    One that is plainly no variable has a `kind`, and is set aside unless the user named it.
    """

    def __init__(self, name: Any, problem: str, advice: str, kind: str = "") -> None:
        self.name = name
        self.problem = problem
        self.advice = advice
        self.kind = kind
