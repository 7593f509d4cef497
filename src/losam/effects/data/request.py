"""What the user asked for."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, cast

from losam.base.knowledge import Knowledge
from losam.base.messages import option, require_choice
from losam.effects.estimators.scales import SCALES
from losam.effects.options import EffectOptions
from losam.effects.record import Settings
from losam.tables.options import ReadOptions, refused_by_effect


@dataclass(frozen=True, kw_only=True)
class Request(EffectOptions):
    """All that can change the answer. Raise, as it is made, if any of it is of the wrong kind."""

    knowledge: Knowledge | None = None
    seed: int = 0
    reading: ReadOptions
    file: str | None = None  # as it was typed
    learner: Any = None

    def __post_init__(self) -> None:
        require_choice(f"value of {option('among')}", self.among, ("all", "treated"))
        require_choice(f"value of {option('others')}", self.others, ("open", "before", "after"))
        require_choice(f"value of {option('scale')}", self.scale, SCALES)
        for name in ("randomised", "ignore_checks"):
            if getattr(self, name) not in (True, False):
                raise ValueError(f"{name} must be True or False, not {getattr(self, name)!r}")
        if not isinstance(self.knowledge, Knowledge | None):
            raise ValueError(f"knowledge must be a losam.Knowledge, not {self.knowledge!r}")
        for name in self.named:
            if not isinstance(name, Hashable):
                raise ValueError(f"expected the name of one column, not {name!r}")
        for name in refused_by_effect(vars(self.reading)):
            raise ValueError(
                f"effect cannot honour {option(name)}: it compares rows that were only observed."
                f" Name a time or earlier values in {option('before')}, or for a panel give"
                f" {option('unit')} with {option('time')}"
            )
        self._require_one_job_each()
        self._require_options_that_combine()

    @property
    def describing(self) -> dict[str, Any]:
        """The columns of numbers that describe the rows, and are not variables."""
        named = {"weights": self.weights, "duration": self.duration}
        return {role: name for role, name in named.items() if name is not None}

    @property
    def grouping(self) -> list[Any]:
        """The column `by`, if there is one."""
        return [] if self.by is None else [self.by]

    @property
    def named(self) -> list[Any]:
        """The columns that it speaks of."""
        known = self.knowledge._names() if self.knowledge else ()
        roles = [*self.before, *self.after, *self.grouping, *self.describing.values()]
        return [self.cause, self.outcome, *roles, *known]

    def settings(self, checksum: str) -> Settings:
        """Return it as a record holds it, with the checksum of the data."""
        learner = None if self.learner is None else repr(self.learner)
        return cast(Settings, asdict(replace(self, learner=learner)) | {"sha256": checksum})

    def _require_one_job_each(self) -> None:
        jobs = self.reading.roles | {"cause": self.cause, "outcome": self.outcome}
        for role, name in (*self.describing.items(), *(("by", name) for name in self.grouping)):
            if same := [other for other in jobs if jobs[other] == name]:
                raise ValueError(
                    f"column {name!r} is given for both {option(same[0])} and {option(role)}"
                )
            jobs[role] = name

    def _require_options_that_combine(self) -> None:
        if (self.duration is None) != (self.horizon is None):
            raise ValueError(
                f"{option('duration')} and {option('horizon')} go together: the column of times to"
                " event or to censoring, and the time by which the risk is wanted"
            )
        if self.reading.time is None:
            return
        if self.duration is not None:
            raise ValueError(
                f"{option('duration')} does not combine with {option('time')}: follow-up has one"
                " row for each subject, and a panel one for each time"
            )
        if self.randomised:
            raise ValueError(
                f"{option('randomised')} does not combine with {option('time')}. For a stepped"
                f" wedge, give only {option('unit')} and {option('time')}"
            )


def column_list(keyword: str, given: Any) -> list[Any]:
    """The columns that a keyword lists. One name will do for a list of it."""
    if isinstance(given, str):
        return [given]
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise ValueError(f"{keyword} must be a list of columns, not {given!r}")
    return list(given)
