"""A table as it was read, before anything in it is judged."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.messages import listing


@dataclass(frozen=True)
class Field:
    """A column. With `labels`, its values are positions in them. NaN is a missing cell."""

    name: Any
    values: Floats
    labels: list[str] | None = None

    def of_rows(self, rows: Any) -> "Field":
        """Labels that are in none of them go too."""
        values = self.values[rows].copy()
        if self.labels is None:
            return Field(self.name, values)
        used, values[~np.isnan(values)] = np.unique(values[~np.isnan(values)], return_inverse=True)
        return Field(self.name, values, [self.labels[int(k)] for k in used])

    def texts(self) -> Any:
        """Each row's label; "" where it has none."""
        labels = np.array([*(self.labels or []), ""], dtype=object)
        return labels[np.nan_to_num(self.values, nan=-1).astype(int)]


@dataclass(frozen=True)
class Sheet:
    fields: list[Field]
    roles: dict[str, Field]  # the columns that describe rows: see `ReadOptions.roles`
    places: Ints  # each row's line in the file, or its position in the frame
    word: str  # "line" or "row"
    all_names: list[Any]  # with those left out

    def of_rows(self, rows: Any) -> "Sheet":
        fields = [field.of_rows(rows) for field in self.fields]
        roles = {role: f.of_rows(rows) for role, f in self.roles.items()}
        return replace(self, fields=fields, roles=roles, places=self.places[rows])

    def without(self, names: Sequence[Any]) -> "Sheet":
        return replace(self, fields=[field for field in self.fields if field.name not in names])

    def where(self, rows: Any) -> str:
        places = np.atleast_1d(self.places[rows])
        return f"{self.word}{'s' * (len(places) > 1)} {listing(np.sort(places), most=12)}"

    def matrix(self) -> Floats:
        return np.column_stack([field.values for field in self.fields])
