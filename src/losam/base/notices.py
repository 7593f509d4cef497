"""What a result tells its owner. Code decides by a notice's kind and gravity, not by its words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any


class Gravity(StrEnum):
    """How much a notice matters."""

    DETAIL = auto()  # reports no change, so it is shown only on request
    NOTE = auto()  # reports a change to the table, or how it was read
    WARNING = auto()  # a reason to doubt the result


class Kind(StrEnum):
    """What a notice is about. The values are stored, so none may be renamed."""

    # Reading
    FORM = auto()  # the file's size, encoding and decimal marks
    LINES = auto()  # lines that are no data
    UNITS = auto()  # units and limits in the cells
    CATEGORIES = auto()
    SLOPES = auto()  # which way the levels of a category count
    # Cleaning
    SET_ASIDE = auto()  # columns that are not used
    JOINED = auto()  # indicators that became one category
    POOLED = auto()
    COMPUTED = auto()
    CODES = auto()  # values that may stand for a missing one
    GAPS = auto()  # how many cells are missing
    DROPPED = auto()  # rows that are not used
    FILLED = auto()  # gaps that were filled in before the file was saved
    REPEATS = auto()
    COUNTS = auto()
    OUTLIERS = auto()
    # Designs
    EXPERIMENT = auto()
    STEPS = auto()  # of time
    BASELINES = auto()  # levels, shocks, trends and cycles
    DRIFT = auto()  # columns that follow a time which the user has not named
    CLUSTERS = auto()  # rows that share a unit which the user has not named
    ROW_ORDER = auto()
    # Graphs
    METHOD = auto()  # what a method cannot do, or did on fewer rows
    LEFT_OUT_EDGES = auto()
    SPREAD = auto()
    ADVICE = auto()  # what the user could say that would settle more
    # Effects
    ROLES = auto()
    OVERLAP = auto()
    PRECISION = auto()
    DESIGN = auto()  # a trial, a survey, follow-up or a panel
    # A notice that was stored as words alone
    OTHER = auto()


@dataclass(frozen=True)
class Notice:
    """One note or warning, with the names of the columns that it is about."""

    kind: Kind
    gravity: Gravity
    text: str
    columns: tuple[Any, ...] = ()

    def to_plain(self) -> dict[str, Any]:
        """As it is stored: with no class of ours."""
        return vars(self) | {"kind": self.kind.value, "gravity": self.gravity.value}

    @classmethod
    def from_plain(cls, stored: dict[str, Any]) -> "Notice":
        """The inverse of `to_plain`."""
        kind = Kind(stored["kind"])
        return cls(kind, Gravity(stored["gravity"]), stored["text"], tuple(stored["columns"]))


class Notices:
    """Notices in the order in which they were made."""

    def __init__(self, notices: Iterable[Notice] = ()) -> None:
        self._notices = list(notices)

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._notices)

    def detail(self, kind: Kind, text: str, columns: Iterable[Any] = ()) -> None:
        """Add a note that reports no change."""
        self._notices.append(Notice(kind, Gravity.DETAIL, text, tuple(columns)))

    def note(self, kind: Kind, text: str, columns: Iterable[Any] = ()) -> None:
        """Add a note."""
        self._notices.append(Notice(kind, Gravity.NOTE, text, tuple(columns)))

    def warn(self, kind: Kind, text: str, columns: Iterable[Any] = ()) -> None:
        """Add a warning."""
        self._notices.append(Notice(kind, Gravity.WARNING, text, tuple(columns)))

    def extend(self, notices: Iterable[Notice]) -> None:
        """Add these."""
        self._notices += notices

    def of_kind(self, *kinds: Kind) -> "Notices":
        """Those of these kinds."""
        return Notices(notice for notice in self if notice.kind in kinds)

    def of_gravity(self, gravity: Gravity) -> "Notices":
        """Those of one gravity."""
        return Notices(notice for notice in self if notice.gravity is gravity)

    def without(self, *kinds: Kind) -> "Notices":
        """Those of any other kind."""
        return Notices(notice for notice in self if notice.kind not in kinds)

    def about(self, column: Any) -> "Notices":
        """Those that concern this column."""
        return Notices(notice for notice in self if column in notice.columns)

    def texts(self, gravity: Gravity) -> list[str]:
        """The words of those of one gravity."""
        return [notice.text for notice in self.of_gravity(gravity)]

    @property
    def notes(self) -> list[str]:
        """The words of the notes, and then of the details."""
        return self.texts(Gravity.NOTE) + self.texts(Gravity.DETAIL)

    @property
    def warnings(self) -> list[str]:
        """The words of the warnings."""
        return self.texts(Gravity.WARNING)
