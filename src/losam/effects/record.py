"""Everything in one answer, as plain data: the input of its words, its page and its pickle."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

FORMAT = 1
RISK_UNIT = "proportion"


class OpenQuestion(NamedTuple):
    """The effect if the cause cannot have changed a column, and if it can."""

    column: Any
    if_before: float
    if_after: float
    supposing: list[Any]  # open columns taken against the guess; only earlier releases stored any


class Reply(NamedTuple):
    """The effect under one set of replies to the first questions. It may be approximate."""

    before: tuple[bool, ...]  # for each of those questions
    estimate: float
    error: float


class Benchmark(NamedTuple):
    """An adjusted column, and its partial R² with the cause and with the outcome."""

    column: Any
    of_cause: float
    of_outcome: float


class BenchmarkBound(NamedTuple):
    """A hidden confounder as strong as the benchmark: its partial R², and what it leaves."""

    of_cause: float
    of_outcome: float
    estimate: float | None  # None if it could be anything


class Mean(NamedTuple):
    """The mean outcome if the cause were set to one value, with its 95% interval."""

    value: Any
    mean: float | None  # None for a level with too few rows
    low: float | None
    high: float | None
    rows: int  # that were compared, and have this value or for a number are nearest to it


class Group(NamedTuple):
    """The effect in one group of the column `by`. It is None where the rows cannot show it."""

    group: Any
    estimate: float | None
    low: float | None
    high: float | None
    rows: int


class Period(NamedTuple):
    """A policy's effect at so many steps since its adoption."""

    steps: int
    estimate: float | None
    low: float | None
    high: float | None


class Risk(NamedTuple):
    """The risk by a time, if the cause were set to one value."""

    value: str
    time: float
    risk: float
    low: float
    high: float


class Balance(NamedTuple):
    """A column's standardised difference between the arms, or its correlation with a number."""

    column: Any
    unadjusted: float
    adjusted: float


class Bin(NamedTuple):
    """A range of the propensity or the expected cause, and its rows at each end of the change."""

    low: float
    high: float
    rows_from: int
    rows_to: int


class ColumnRole(NamedTuple):
    """A column's role: before, open or after."""

    column: Any
    role: str
    given: bool  # by the user


class Link(NamedTuple):
    """A link of the graph that touches the cause or the outcome."""

    cause: Any
    effect: Any
    directed: bool  # its direction is decided or given


@dataclass(frozen=True)
class Record:
    """Columns go by name. A field that is added later must have a default."""

    cause: Any
    outcome: Any
    change: tuple[str, str]  # as the user would write them
    among_treated: bool
    risk_of: str  # the level whose chance is the outcome, if that has two values
    unit: str  # of `estimate`
    estimate: float
    interval: tuple[float, float]
    bounds: tuple[float, float]
    unadjusted: float
    adjusted_for: list[Any]
    questions: list[OpenQuestion]
    replies: list[Reply]
    robustness: float | None  # the partial R² with both, of a confounder that would give no effect
    strongest: Benchmark | None
    roles: list[ColumnRole]
    links: list[Link]
    curve: list[list[float]]  # values of the cause; the mean outcomes; their lows; their highs
    levels: list[str]  # the labels of those values, if the cause has levels
    rows: int
    notes: list[str]
    details: list[str]  # the notes that report no change to the table
    warnings: list[str]
    settings: dict[str, Any]  # all that the user asked for
    standard_error: float | None = None
    means: list[Mean] = field(default_factory=list)
    twin: BenchmarkBound | None = None
    design: str = "observed"  # a value of `Design`
    scale: str = "difference"
    e_values: tuple[float, float] | None = None  # of a ratio, and of its interval's nearer end
    groups: list[Group] = field(default_factory=list)
    groups_p_value: float | None = None  # of the test that their effects are equal
    periods: list[Period] = field(default_factory=list)
    horizon: str = ""  # as it is shown
    risks: list[Risk] = field(default_factory=list)
    asked_together: list[list[Any]] = field(default_factory=list)  # their questions are one
    implied: list[Any] = field(default_factory=list)  # the columns whose role other options set
    balance: list[Balance] = field(default_factory=list)
    overlap: list[Bin] = field(default_factory=list)
    events: list[int] = field(default_factory=list)  # for each of the `means`, of a risk
    left_out: dict[str, int] = field(default_factory=dict)  # rows, by the reason
    ends: tuple[float, ...] = ()  # of the change, as numbers
    estimator: str = ""  # a key of `methods.ESTIMATORS`
    within: list[Any] = field(default_factory=list)  # the columns whose levels are strata
    reweighted: bool = False  # complete rows stand for those with a gap
    version: str = ""  # of the losam that made it
    preview: dict[str, Any] | None = None  # for the page alone

    def to_plain(self) -> dict[str, Any]:
        """As it is pickled: with no class of ours."""
        state = {"format": FORMAT, **vars(self)}
        state |= {name: list(map(tuple, state[name])) for name in ROWS}
        return state | {name: state[name] and tuple(state[name]) for name in SINGLE_ROWS}

    @classmethod
    def from_plain(cls, state: dict[str, Any]) -> "Record":
        """From `to_plain`, of this release or an earlier one."""
        state = dict(state)
        stored = state.pop("format")
        if stored != FORMAT:
            raise ValueError(f"this effect has format {stored}, but this losam reads {FORMAT}")
        for name in ROWS.keys() & state.keys():
            state[name] = [ROWS[name](*row) for row in state[name]]
        for name in SINGLE_ROWS.keys() & state.keys():
            state[name] = state[name] and SINGLE_ROWS[name](*state[name])
        if state["risk_of"] and state["unit"]:  # it once named what the sentences show
            state["unit"] = RISK_UNIT
        if "means" not in state:
            values = state["levels"] or state["curve"][0]
            points = zip(values, *state["curve"][1:], strict=True)
            state["means"] = [Mean(value, mean, low, high, 0) for value, mean, low, high in points]
        return cls(**state)


# The fields that are lists of rows, and the type of each one's rows
ROWS: dict[str, Any] = {
    "questions": OpenQuestion,
    "replies": Reply,
    "roles": ColumnRole,
    "links": Link,
    "means": Mean,
    "groups": Group,
    "periods": Period,
    "risks": Risk,
    "balance": Balance,
    "overlap": Bin,
}
SINGLE_ROWS: dict[str, Any] = {"strongest": Benchmark, "twin": BenchmarkBound}
