"""Everything in one answer, as plain data: the input of its words, its page and its pickle."""

from dataclasses import dataclass
from typing import Any

FORMAT = 1


@dataclass(frozen=True)
class Record:
    """Columns go by name. A field that is added later must have a default."""

    cause: Any
    outcome: Any
    change: tuple[str, str]  # as the user would write them
    among_treated: bool
    risk_of: str  # the level whose chance is the outcome, if that has two values
    unit: str  # of the effect as it is shown
    estimate: float
    interval: tuple[float, float]
    bounds: tuple[float, float]
    unadjusted: float
    adjusted_for: list[Any]
    questions: list[tuple[Any, float, float, list[Any]]]  # see `OpenQuestion`
    replies: list[tuple[tuple[bool, ...], float, float]]  # see `Bounds.replies`
    robustness: float  # the partial R² with both, of a hidden confounder that would give no effect
    strongest: tuple[Any, float, float] | None  # an adjusted column, and its two partial R²
    roles: list[tuple[Any, str, bool]]  # each column, its role, and whether the user gave it
    links: list[tuple[Any, Any, bool]]  # that touch the cause or the outcome; see `Link`
    curve: list[list[float]]  # values of the cause; the mean outcomes; their lows; their highs
    levels: list[str]  # the labels of those values, if the cause has levels
    rows: int
    notes: list[str]
    details: list[str]  # the notes that report no change to the table
    warnings: list[str]
    settings: dict[str, Any]  # all that the user asked for
