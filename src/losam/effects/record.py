"""One answer as plain, typed data: the input of its summary, its page and its pickle."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, TypedDict

from losam.base.notices import Kind, Notice, Notices, Severity

FORMAT = 1
RISK_UNIT = "proportion"


class OpenQuestion(NamedTuple):
    """The effect if a column is pre-treatment, and if it is post-treatment."""

    column: Any
    if_before: float
    if_after: float
    supposing: list[Any]  # open columns taken against the guess; only earlier releases stored any


class Benchmark(NamedTuple):
    """A covariate, and its partial R² with the treatment and with the outcome."""

    column: Any
    of_cause: float
    of_outcome: float


class BenchmarkBound(NamedTuple):
    """The partial R² of a confounder as strong as the benchmark, and the estimate after it."""

    of_cause: float
    of_outcome: float
    estimate: float | None  # None if it could be anything


class Comparator(NamedTuple):
    """The effect by a simpler method. It is None where that method has no estimate."""

    method: str
    estimate: float | None = None
    standard_error: float | None = None
    low: float | None = None
    high: float | None = None
    p_value: float | None = None


class Mean(NamedTuple):
    """The mean potential outcome at one treatment value, with its 95% confidence interval."""

    value: Any
    mean: float | None  # None for a level with too few rows
    low: float | None
    high: float | None
    rows: int  # analysed rows at this value or, for a continuous treatment, nearest to it


class Group(NamedTuple):
    """The effect in one subgroup. It is None where the data cannot show it."""

    group: Any
    estimate: float | None
    low: float | None
    high: float | None
    rows: int


class Contrast(NamedTuple):
    """The effect of one treatment level against the reference level, or None where it has none."""

    value: Any
    estimate: float | None
    low: float | None
    high: float | None


class EventTimeSize(NamedTuple):
    """What one point of an event study rests on."""

    steps: int
    adopters: int
    periods: str  # the first and last calendar period


class Period(NamedTuple):
    """One point of an event study: the ATT at so many periods since adoption."""

    steps: int
    estimate: float | None
    low: float | None
    high: float | None


class Risk(NamedTuple):
    """The cumulative incidence by a time, under one treatment value."""

    value: str
    time: float
    risk: float
    low: float
    high: float


class Balance(NamedTuple):
    """A covariate's standardised mean difference, or its correlation with a continuous
    treatment."""

    column: Any
    unadjusted: float
    adjusted: float


class Bin(NamedTuple):
    """A bin of the propensity score or expected treatment, and its rows at each end of the
    change."""

    low: float
    high: float
    rows_from: int
    rows_to: int


class ColumnRole(NamedTuple):
    """A column's role: before (pre-treatment), after (post-treatment) or open (unknown)."""

    column: Any
    role: str
    given: bool  # by the user


class Link(NamedTuple):
    """An edge of the learnt graph that touches the treatment or the outcome."""

    cause: Any
    effect: Any
    directed: bool  # its direction is decided or given


class Settings(TypedDict):
    """All that the user asked for. Records of earlier releases may lack the later keys."""

    cause: Any
    outcome: Any
    event: Any
    before: Sequence[Any]
    after: Sequence[Any]
    others: str
    change: Any
    among: str
    knowledge: dict[str, Any] | None
    seed: int
    reading: dict[str, Any]
    file: str | None
    sha256: str
    learner: str | None
    scale: str
    by: Any
    cluster: Sequence[Any]
    weights: Any
    randomised: bool
    duration: Any
    horizon: Any
    ignore_checks: bool


@dataclass(frozen=True)
class Target:
    """The estimand, in the user's own terms."""

    cause: Any
    outcome: Any
    change: tuple[str, str]  # as the user would write them
    among_treated: bool
    risk_of: str  # the value of a binary outcome whose risk is estimated
    unit: str  # of the effect
    design: str = "observed"  # the name of a `Design`
    scale: str = "difference"
    horizon: str = ""  # as it is shown
    ends: tuple[float, ...] = ()  # of the change, as numbers
    reading: list[str] = field(default_factory=list)  # how the data were read, in phrases


@dataclass(frozen=True)
class Inference:
    """The effect with its 95% confidence interval, which is the bounds while a role is open."""

    estimate: float
    interval: tuple[float, float]
    unadjusted: float
    standard_error: float | None = None
    p_value: float | None = None
    is_floored: bool = False  # the random-effects floor set the interval's width
    reason: str | None = None  # why there is no estimate; every number is then NaN
    comparators: list[Comparator] = field(default_factory=list)


@dataclass(frozen=True)
class Method:
    """How the estimate was made, and from which rows."""

    adjusted_for: list[Any]
    rows: int
    left_out: dict[str, int] = field(default_factory=dict)  # rows, by the reason
    estimator: str = ""  # a key of `methods_paragraph.ESTIMATORS`
    within: list[Any] = field(default_factory=list)  # the columns absorbed as fixed effects
    reweighted: bool = False  # complete cases were weighted to stand for all rows
    learner_took_weights: bool = True
    clustered_by: list[Any] = field(default_factory=list)  # whose combinations are the clusters
    version: str = ""  # of the losam that made it


@dataclass(frozen=True)
class ColumnRoles:
    """Each column's role, and where that came from."""

    roles: list[ColumnRole]
    links: list[Link]
    implied: list[Any] = field(default_factory=list)  # the columns whose role other options set


@dataclass(frozen=True)
class UnknownTiming:
    """How far the effect depends on the columns of unknown timing."""

    bounds: tuple[float, float]
    questions: list[OpenQuestion] = field(default_factory=list)
    asked_together: list[list[Any]] = field(
        default_factory=list
    )  # only earlier releases stored any
    preview: dict[str, Any] | None = None  # for the page's script
    replies: list[Any] = field(default_factory=list)  # only earlier releases stored any


@dataclass(frozen=True)
class Sensitivity:
    """The sensitivity analysis for an unmeasured confounder."""

    robustness: float | None = None  # the robustness value, a partial R²
    strongest: Benchmark | None = None
    benchmark_bound: BenchmarkBound | None = None
    e_values: tuple[float, float] | None = None  # of a ratio, and of its limit nearer to 1


@dataclass(frozen=True)
class Tables:
    """The numbers behind each figure."""

    means: list[Mean]
    curve: list[list[float]]  # treatment values; mean outcomes; their lower and upper limits
    levels: list[str]  # the labels of those values, for a discrete treatment
    events: list[int] = field(default_factory=list)  # for each of the `means`, of a risk
    balance: list[Balance] = field(default_factory=list)
    overlap: list[Bin] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    groups_p_value: float | None = None  # of the test that their effects are equal
    periods: list[Period] = field(default_factory=list)
    risks: list[Risk] = field(default_factory=list)
    at_risk: list[int] = field(default_factory=list)  # for each of the `risks`, of an arm
    risks_were_raised: bool = False  # a curve fell somewhere, and was made monotone
    contrasts: list[Contrast] = field(default_factory=list)
    event_time_sizes: list[EventTimeSize] = field(default_factory=list)
    pre_trends_p_value: float | None = None  # of a linear trend before adoption


@dataclass(frozen=True)
class Record:
    """One answer. Columns go by name. A field that is added to a part must have a default."""

    target: Target
    inference: Inference
    method: Method
    columns: ColumnRoles
    timing: UnknownTiming
    sensitivity: Sensitivity
    tables: Tables
    notices: Notices
    settings: Settings

    @property
    def notes(self) -> list[str]:
        """The texts of the notes and details."""
        return [notice.text for notice in self.notices if notice.severity is not Severity.WARNING]

    @property
    def other_warnings(self) -> list[str]:
        """The warnings, but for the one that the reason for no estimate repeats."""
        reason = self.inference.reason or ""
        return [text for text in self.notices.warnings if not reason.startswith(text)]

    def to_plain(self) -> dict[str, Any]:
        """Return it as it is stored: one flat dict, with no class of ours."""
        state: dict[str, Any] = {"format": FORMAT}
        for part in PARTS:
            state |= {_key(name): value for name, value in vars(getattr(self, part)).items()}
        state |= {key: list(map(tuple, state[key])) for key in ROWS}
        state |= {key: state[key] and tuple(state[key]) for key in SINGLE_ROWS}
        return state | {
            "notes": self.notes,
            "details": self.notices.texts(Severity.DETAIL),
            "warnings": self.notices.warnings,
            "notices": [notice.to_plain() for notice in self.notices],
            "settings": self.settings,
        }

    @classmethod
    def from_plain(cls, state: dict[str, Any]) -> "Record":
        """Return the record that `to_plain` stored, in this release or an earlier one."""
        if state["format"] != FORMAT:
            raise ValueError(
                f"this effect has format {state['format']}, but this losam reads {FORMAT}"
            )
        state = _migrated(state)
        for key in ROWS.keys() & state.keys():
            state[key] = [ROWS[key](*row) for row in state[key]]
        for key in SINGLE_ROWS.keys() & state.keys():
            state[key] = state[key] and SINGLE_ROWS[key](*state[key])
        parts = {
            name: part(
                **{f.name: state[_key(f.name)] for f in fields(part) if _key(f.name) in state}
            )
            for name, part in PARTS.items()
        }
        notices = Notices(map(Notice.from_plain, state["notices"]))
        return cls(**parts, notices=notices, settings=state["settings"])


PARTS: dict[str, Any] = {
    "target": Target,
    "inference": Inference,
    "method": Method,
    "columns": ColumnRoles,
    "timing": UnknownTiming,
    "sensitivity": Sensitivity,
    "tables": Tables,
}
# The stored keys that hold a list of rows, or one row, and the type of the rows
ROWS: dict[str, Any] = {
    "questions": OpenQuestion,
    "comparators": Comparator,
    "roles": ColumnRole,
    "links": Link,
    "means": Mean,
    "groups": Group,
    "periods": Period,
    "contrasts": Contrast,
    "event_time_sizes": EventTimeSize,
    "risks": Risk,
    "balance": Balance,
    "overlap": Bin,
}
SINGLE_ROWS: dict[str, Any] = {"strongest": Benchmark, "twin": BenchmarkBound}


def _key(name: str) -> str:
    """Return the key under which a field is stored."""
    return "twin" if name == "benchmark_bound" else name


def _migrated(stored: dict[str, Any]) -> dict[str, Any]:
    """Return a copy of a stored record, with what earlier releases did not store."""
    state = dict(stored)
    if state["risk_of"] and state["unit"]:  # it once named what the sentences show
        state["unit"] = RISK_UNIT
    unit = state["settings"]["reading"].get("unit")
    state.setdefault("clustered_by", [] if unit is None else [unit])
    if "means" not in state:
        points = zip(state["levels"] or state["curve"][0], *state["curve"][1:], strict=True)
        state["means"] = [(*point, 0) for point in points]
    if "notices" not in state:
        notices = Notices()
        for text in state["warnings"]:
            notices.warn(Kind.OTHER, text)
        for text in state["notes"]:
            (notices.detail if text in state["details"] else notices.note)(Kind.OTHER, text)
        state["notices"] = [notice.to_plain() for notice in notices]
    return state
