"""What the user asked for."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from losam.base.knowledge import Knowledge
from losam.base.messages import option, require_choice
from losam.tables.options import NOT_FOR_EFFECTS, ReadOptions


@dataclass(frozen=True, kw_only=True)
class Request:
    """All that can change the answer. Raise, as it is made, if any of it is of the wrong kind."""

    cause: Any
    outcome: Any
    before: Sequence[Any] = ()
    after: Sequence[Any] = ()
    change: Any = None
    among: str = "all"
    knowledge: Knowledge | None = None
    seed: int = 0
    reading: ReadOptions
    file: str | None = None  # as it was typed
    learner: Any = None

    def __post_init__(self) -> None:
        require_choice(f"value of {option('among')}", self.among, ("all", "treated"))
        if not isinstance(self.knowledge, Knowledge | None):
            raise ValueError(f"knowledge must be a losam.Knowledge, not {self.knowledge!r}")
        for name in self.named:
            if not isinstance(name, Hashable):
                raise ValueError(f"expected the name of one column, not {name!r}")
        for name in NOT_FOR_EFFECTS:
            if getattr(self.reading, name) != getattr(ReadOptions, name):
                raise ValueError(
                    f"effect cannot honour {option(name)}: it compares rows that were only"
                    f" observed, each at one time. Name a time or earlier values in"
                    f" {option('before')}, and repeated units in {option('unit')}"
                )

    @property
    def named(self) -> list[Any]:
        """The columns that it speaks of."""
        known = self.knowledge._names() if self.knowledge else ()
        return [self.cause, self.outcome, *self.before, *self.after, *known]

    def settings(self) -> dict[str, Any]:
        """As record.json holds them."""
        return asdict(replace(self, learner=None if self.learner is None else repr(self.learner)))


def column_list(keyword: str, given: Any) -> list[Any]:
    """The columns that a keyword lists. One name will do for a list of it."""
    if isinstance(given, str):
        return [given]
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise ValueError(f"{keyword} must be a list of columns, not {given!r}")
    return list(given)
