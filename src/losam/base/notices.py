"""What a result tells its owner. Code decides by a notice's kind and severity, not its words."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any


class Severity(StrEnum):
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
    MISSING_VALUES = "gaps"  # how many cells are missing
    DROPPED = auto()  # rows that are not used
    FILLED = auto()  # values that were imputed before the file was saved
    REPEATS = auto()
    COUNTS = auto()
    OUTLIERS = auto()
    # Designs
    EXPERIMENT = auto()
    STEPS = auto()  # of time
    BASELINES = auto()  # unit effects, time effects, trends and cycles
    DRIFT = auto()  # columns that follow a time which the user has not named
    CLUSTERS = auto()  # rows that share a unit which the user has not named
    ROW_ORDER = auto()
    # Graphs
    METHOD = auto()  # what a method cannot do, or did on fewer rows
    LEFT_OUT_EDGES = auto()
    SPREAD = auto()
    ADVICE = auto()  # what the user could say that would settle more
    SUBSAMPLES_FAILED = auto()
    # The checks of a graph's assumptions, which `discovery.checks` explains
    KNOWLEDGE = auto()
    KNOWLEDGE_LINKS = auto()
    LAGS = auto()
    FEW_ROWS = auto()
    FEW_VALUES = auto()
    COMPOSITION = auto()
    TIME_SERIES = auto()  # neighbouring rows are dependent
    UNIT_LEVELS = auto()
    VARYING_LINK = auto()
    NEARLY_EQUAL = auto()
    UNLINKED = auto()
    BIDIRECTED = auto()
    TWO_WAY = auto()
    UNDIRECTED = auto()
    MISSING = auto()  # values are not missing completely at random
    RESIDUAL_ON_RESIDUAL = auto()
    RESIDUAL_ON_CAUSE = auto()
    LINEAR_GAUSSIAN = auto()
    # Effects: what was guessed or assumed
    ROLES = auto()  # of the columns of unknown timing
    NOT_ADJUSTED = auto()  # a named covariate could not be used
    TREATED_GUESSED = auto()
    EVENT_GUESSED = auto()
    ASSUMPTION = auto()  # on which identification rests
    SENSITIVITY = auto()  # to an unmeasured confounder
    # Effects: positivity
    OVERLAP = auto()  # it is poor
    NO_OVERLAP = auto()
    OUT_OF_RANGE = auto()  # of the outcome
    MATCHED_ON_OUTCOME = auto()
    NO_ESTIMATE_UNDER_ROLES = auto()  # an adjustment set is left out of the bounds
    EXTRAPOLATION = auto()  # the change lies outside the treatment's range
    COLLINEARITY = auto()  # covariates all but determine the treatment
    LITTLE_WITHIN_VARIATION = auto()  # of the treatment, within units or other fixed effects
    SHORT_FOLLOW_UP = auto()
    NO_SUBGROUP_ESTIMATE = auto()
    # Effects: precision
    CLUSTERED = auto()  # how the standard errors are
    FEW_CLUSTERS = auto()
    FEW_EVENTS = auto()
    INFLUENTIAL_ROW = auto()
    # Effects: missing data
    MISSING_INDICATOR = auto()
    RARELY_COMPLETE = auto()
    DIFFERENTIAL_MISSINGNESS = auto()  # between the arms
    MISSINGNESS_SENSITIVITY = auto()  # weighting and missing indicators disagree
    # Effects: designs
    WEIGHTS = auto()
    CENSORING = auto()
    BASELINE_IMBALANCE = auto()
    ADOPTION = auto()
    PRE_TRENDS = auto()
    NO_PRE_PERIODS = auto()
    STAGGERED_FIXED_EFFECTS = auto()  # two-way fixed effects under staggered adoption
    INTERVALS = auto()  # start-stop rows, which were joined
    TIME_VARYING_TREATMENT = auto()
    DELAYED_ENTRY = auto()
    COMPETING_RISKS = auto()
    MEANINGFUL_BLANKS = auto()  # a duration, treatment or time is blank for one kind of row
    UNDECLARED_FOLLOW_UP = auto()
    UNDECLARED_WEIGHTS = auto()
    UNDECLARED_PANEL = auto()
    # A notice that was stored as words alone
    OTHER = auto()


@dataclass(frozen=True)
class Notice:
    """One note or warning.

    Attributes
    ----------
    kind : str
        What it is about, such as ``"overlap"``. Kinds keep their names, where wording may change.
    severity : str
        ``"warning"``, ``"note"`` or ``"detail"``.
    text : str
        The message.
    columns : tuple
        The names of the columns that it is about, where they were recorded.
    brief : str
        The message in one line, if it has such a form.
    """

    kind: Kind
    severity: Severity
    text: str
    columns: tuple[Any, ...] = ()
    brief: str = ""

    def to_plain(self) -> dict[str, Any]:
        """Return it as it is stored, with no class of ours."""
        return {
            "kind": self.kind.value,
            "gravity": self.severity.value,
            "text": self.text,
            "columns": self.columns,
            "brief": self.brief,
        }

    @classmethod
    def from_plain(cls, stored: dict[str, Any]) -> "Notice":
        """Invert `to_plain`."""
        kind, severity = Kind(stored["kind"]), Severity(stored["gravity"])
        return cls(
            kind, severity, stored["text"], tuple(stored["columns"]), stored.get("brief", "")
        )


class Notices:
    """Notices in the order in which they were made."""

    def __init__(self, notices: Iterable[Notice] = ()) -> None:
        self._notices = list(notices)

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._notices)

    def detail(self, kind: Kind, text: str, columns: Iterable[Any] = ()) -> None:
        """Add a note that reports no change."""
        self._notices.append(Notice(kind, Severity.DETAIL, text, tuple(columns)))

    def note(self, kind: Kind, text: str, columns: Iterable[Any] = ()) -> None:
        """Add a note."""
        self._notices.append(Notice(kind, Severity.NOTE, text, tuple(columns)))

    def warn(self, kind: Kind, text: str, columns: Iterable[Any] = ()) -> None:
        """Add a warning."""
        self._notices.append(Notice(kind, Severity.WARNING, text, tuple(columns)))

    def extend(self, notices: Iterable[Notice]) -> None:
        """Add these notices."""
        self._notices += notices

    def of_kind(self, *kinds: Kind) -> "Notices":
        """Return the notices of these kinds."""
        return Notices(notice for notice in self if notice.kind in kinds)

    def of_severity(self, severity: Severity) -> "Notices":
        """Return the notices of one severity."""
        return Notices(notice for notice in self if notice.severity is severity)

    def without(self, *kinds: Kind) -> "Notices":
        """Return the notices of any other kind."""
        return Notices(notice for notice in self if notice.kind not in kinds)

    def about(self, column: Any) -> "Notices":
        """Return the notices that concern this column."""
        return Notices(notice for notice in self if column in notice.columns)

    def notes_then_details(self) -> list[Notice]:
        """Return all but the warnings, in the order in which they are shown."""
        return [*self.of_severity(Severity.NOTE), *self.of_severity(Severity.DETAIL)]

    def texts(self, severity: Severity) -> list[str]:
        """Return the texts of the notices of one severity."""
        return [notice.text for notice in self.of_severity(severity)]

    @property
    def notes(self) -> list[str]:
        """The texts of the notes, and then of the details."""
        return [notice.text for notice in self.notes_then_details()]

    @property
    def warnings(self) -> list[str]:
        """The texts of the warnings."""
        return self.texts(Severity.WARNING)
