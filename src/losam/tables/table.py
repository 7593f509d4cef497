"""A user's table as numbers, with an account of everything that was set aside."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from losam.base.arrays import Floats, Ints
from losam.base.constraints import Constraints
from losam.base.knowledge import Knowledge
from losam.base.messages import listing, plural, unknown
from losam.base.notices import Notices
from losam.tables.sheet import Sheet

YES_NO = (["no", "yes"], ["false", "true"], ["n", "y"], ["0", "1"])  # whose order goes unsaid


@dataclass(frozen=True)
class Table:
    """A cleaned table: (n, d) values with NaN if missing, and the sheet that they came from."""

    sheet: Sheet
    values: Floats  # NaN is a missing cell, and a category is its position among `levels`
    intervened: Ints  # see `settings_of`
    shifts: Ints
    steps: Ints | None  # with lags: see `in_time_order`
    had_gaps: bool  # before any code was taken for one
    form: str
    checksum: str
    notices: Notices
    contexts: dict[int, Floats] = dataclasses.field(default_factory=dict)  # see `Adjusted`
    absorbed: list[int] = dataclasses.field(default_factory=list)
    compositions: list[list[Any]] = dataclasses.field(default_factory=list)  # the parts of each
    doubted: list[Any] = dataclasses.field(default_factory=list)  # no arrow at them is decided

    @property
    def names(self) -> list[Any]:
        return [field.name for field in self.sheet.fields]

    def place_of(self, name: Any) -> int:
        """A column's place. Raise, with the reason, if it is not among the variables."""
        if name in self.names:
            return self.names.index(name)
        if name in self.sheet.all_names:
            why = self.notices.about(name).notes or ["another option names it"]
            raise ValueError(f"column {name!r} cannot be used: {why[0]}")
        raise unknown("column", name, self.names)

    @property
    def levels(self) -> list[list[str] | None]:
        return [field.labels for field in self.sheet.fields]

    @property
    def description(self) -> str:
        """The note on what was read."""
        n, d = self.values.shape
        size = f"{n:,} rows and {d} {plural('column', d)}"
        return f"read {size} ({self.form}): {listing(self.names, most=50)}"

    @property
    def notes(self) -> list[str]:
        return self.notices.notes

    @property
    def warnings(self) -> list[str]:
        return self.notices.warnings


def constraints_on(table: Table, knowledge: Knowledge) -> Constraints:
    """The knowledge as matrices. A column that is not used is refused with the reason."""
    for name in knowledge._names():
        if name in table.sheet.all_names:
            table.place_of(name)
    return knowledge._constraints(table.names)
