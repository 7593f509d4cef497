"""What can be read in two ways. A row or a value is changed for good only where the table proves
it.

A cleaner that has no proof takes the likelier reading, and records a `Doubt` with the options that
give each. `effect` then estimates both, and `discover` decides no arrow at the column.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any, NamedTuple

from losam.base.messages import listing, option
from losam.base.notices import Kind

MIN_FRACTION_FOR_ARROWS = 0.03  # of the rows: a doubt about fewer changes no arrow


class Interpretation(NamedTuple):
    """One way to read it, and the options that say so. Lists add to those that were given."""

    meaning: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Doubt:
    """Something in a column, or in whole rows, that has two readings."""

    kind: Kind
    finding: str  # a sentence
    taken: Interpretation
    other: Interpretation
    columns: tuple[Any, ...] = ()  # none if it is about whole rows
    fraction: float = 1.0  # of the rows
    is_amount_ruled_out: bool = False  # so the other reading is a group, as only a covariate has
    substitutes: dict[float, float] = field(default_factory=dict)  # values, under the other reading

    @property
    def can_turn_arrows(self) -> bool:
        """Whether the other reading could reverse or decide an arrow."""
        return self.fraction >= MIN_FRACTION_FOR_ARROWS and not self.is_amount_ruled_out


def options_of(interpretations: Iterable[Interpretation], given: Any = None) -> dict[str, Any]:
    """Return the options of these readings together, with their lists added to those `given`."""
    options: dict[str, Any] = {}
    for name, value in (item for way in interpretations for item in way.options.items()):
        if isinstance(value, list):
            value = [*options.get(name, getattr(given, name, ())), *value]
        options[name] = value
    return options


def account_of(doubts: Sequence[Doubt]) -> str:
    """Return the finding of doubts that are alike, the reading taken, and the way to each."""
    first = doubts[0]
    more = [
        repr(name) for doubt in doubts[1:] for name in doubt.columns if name not in first.columns
    ]
    likewise = f" Likewise in {listing(dict.fromkeys(more))}." if more else ""
    other = " ".join(starmap(option, options_of(doubt.other for doubt in doubts).items()))
    taken = " ".join(starmap(option, first.taken.options.items()))
    return (
        f"{first.finding}{likewise} That was read as {first.taken.meaning}, as {taken} would"
        f" confirm. If it is {first.other.meaning}, give {other}."
    )


def missing_or_not(
    kind: Kind, finding: str, column: Any, spelling: str, is_missing: bool, **details: Any
) -> Doubt:
    """Return the doubt whether a spelling in a column marks a missing value."""
    entry = [f"{column}={spelling}"]
    readings = [
        Interpretation("a true value", {"not_missing": entry}),
        Interpretation("missing", {"missing": entry}),
    ]
    return Doubt(
        kind, finding, readings[is_missing], readings[not is_missing], (column,), **details
    )
