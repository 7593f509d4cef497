"""A table as it was read, before anything in it is judged."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.messages import listing, plural
from losam.base.notices import Kind, Notices
from losam.tables.doubts import Doubt

# The columns that a source declares to be categories, each with its levels if they are ordered.
Categories = Mapping[Any, Sequence[Any]]


class Remarks(Notices):
    """What reading a table has to tell its owner: what was done, and what is in doubt."""

    def __init__(self) -> None:
        super().__init__()
        self.aside: dict[Any, str] = {}  # the columns that are not used, each with the reason
        self.doubts: list[Doubt] = []
        self.may_be_constant: set[Any] = set()  # such as the event, which all may have had
        self.rows_are_numbered = False  # by a saved index, so no row repeats another

    def aside_note(self) -> str:
        """The one note that names every column which was set aside, grouped by the reason."""
        groups: dict[str, list[str]] = {}
        for name, why in self.aside.items():
            groups.setdefault(why, []).append(repr(name))
        reasons = (f"{', '.join(names)}: {why}" for why, names in groups.items())
        return "set aside " + "; ".join(reasons)

    def finished(self) -> Notices:
        """Every notice, led by that of the columns set aside."""
        notices = Notices()
        if self.aside:
            notices.note(Kind.SET_ASIDE, self.aside_note(), self.aside)
        notices.extend(self)
        return notices


@dataclass(frozen=True)
class Field:
    """A column. With `labels`, its values are positions in them. NaN is a missing cell."""

    name: Any
    values: Floats
    labels: list[str] | None = None
    unit: str = ""  # as its cells wrote it, such as kg
    limits: tuple[float, ...] = ()  # values that were written with < or >
    ordered: bool = False  # its labels are steps on a scale, from low to high

    def of_rows(self, rows: Any) -> "Field":
        """Labels that are in none of them go too."""
        values = self.values[rows].copy()
        if self.labels is None:
            return replace(self, values=values)
        used, values[~np.isnan(values)] = np.unique(values[~np.isnan(values)], return_inverse=True)
        return replace(self, values=values, labels=[self.labels[int(k)] for k in used])

    @property
    def nominal(self) -> bool:
        """Whether it is a category with more than two levels and no order, and so has no slope."""
        return len(self.labels or ()) > 2 and not self.ordered

    def indicators(self) -> Floats:
        """Return the (k, n) numbers or, for a category, an indicator of each level but the
        first."""
        if self.labels is None:
            return self.values[None]
        levels = np.arange(1, len(self.labels))[:, None]
        return np.where(np.isnan(self.values), np.nan, levels == self.values)

    def texts(self) -> Any:
        """Each row's label; "" where it has none."""
        labels = np.array([*(self.labels or []), ""], dtype=object)
        return labels[np.nan_to_num(self.values, nan=-1).astype(int)]


@dataclass(frozen=True)
class Sheet:
    """A table as it was read, before any cleaning."""

    fields: list[Field]
    roles: dict[str, Field]  # the columns that describe rows: see `ReadOptions.roles`
    places: Ints  # each row's line in the file, or its position in the frame
    word: str  # "line" or "row"
    all_names: list[Any]  # with those left out
    identifiers: Sequence[Field] = ()  # columns that only name rows or units

    def of_rows(self, rows: Any) -> "Sheet":
        fields = [field.of_rows(rows) for field in self.fields]
        roles = {role: f.of_rows(rows) for role, f in self.roles.items()}
        identifiers = [field.of_rows(rows) for field in self.identifiers]
        return replace(
            self, fields=fields, roles=roles, places=self.places[rows], identifiers=identifiers
        )

    def with_identifiers(self, found: Sequence[Field]) -> "Sheet":
        """Return the sheet with these columns among its identifiers, and not its variables."""
        sheet = self.without([field.name for field in found])
        return replace(sheet, identifiers=[*self.identifiers, *found])

    def without(self, names: Sequence[Any]) -> "Sheet":
        return replace(self, fields=[field for field in self.fields if field.name not in names])

    def where(self, rows: Any) -> str:
        places = np.atleast_1d(self.places[rows])
        return f"{plural(self.word, len(places))} {listing(np.sort(places), most=12)}"

    def sample(self, count: int) -> "Sheet":
        """Return at most so many rows, chosen without regard to their order in the table."""
        if len(self.places) <= count:
            return self
        key = np.zeros(len(self.places), np.uint64)
        for field in self.fields:  # a hash of the row, in which the columns' order plays no part
            bits = np.nan_to_num(field.values).view(np.uint64)
            key += (bits ^ (bits >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(8)
        picked = np.argsort(key, kind="stable")[:: math.ceil(len(key) / count)]
        return replace(self.of_rows(picked), roles={})

    def matrix(self) -> Floats:
        return np.column_stack([field.values for field in self.fields])
