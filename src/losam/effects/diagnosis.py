"""The notices of one analysis, among which an obstacle withholds the estimate.

| what a check finds | what it calls |
|---|---|
| something that the data settle | `note` |
| that the estimate would be biased, or its interval far too narrow | `withhold` |
| that it is imprecise, or for another population than may be meant | `warn` |
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from losam.base.notices import Kind, Notices


class Obstacle(NamedTuple):
    """A reason to give no estimate, and the options that would mend it, if any would."""

    kind: Kind
    text: str
    remedy: dict[str, Any] | None = None
    choices: dict[str, dict[str, Any]] | None = None  # a remedy for each way of reading the table


class Diagnosis(Notices):
    """Notices, with the obstacles among them."""

    def __init__(self) -> None:
        super().__init__()
        self.obstacles: list[Obstacle] = []

    def withhold(self, obstacle: Obstacle, columns: Iterable[Any] = ()) -> None:
        """Add a warning that withholds the estimate, unless the user ignores the checks."""
        self.obstacles.append(obstacle)
        self.warn(obstacle.kind, obstacle.text, columns)
