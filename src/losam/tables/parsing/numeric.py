"""From cells to numbers, with their unit and their limits."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import option
from losam.base.notices import Kind
from losam.tables.parsing import cells
from losam.tables.parsing.quantities import CURRENCY, MULTIPLIER, quantity, unit_key
from losam.tables.parsing.unusable import Unusable
from losam.tables.sheet import Field, Remarks

_DRESSED = re.compile(r"[^\d.,eE+\- ]")  # a chunk without this holds no unit or limit


class Numbers:
    """Reads a column of numbers, a chunk of cells at a time."""

    def __init__(self, name: Any, missing: set[str], mark: str) -> None:
        self.name = name
        self.mark = mark
        self._missing = missing
        self._parts: list[Floats] = []
        self._units: dict[str, tuple[str, str]] = {}  # each one's spelling, and its first cell
        self._at_limit: list[float] = []
        self._has_unit: list[bool] = []  # for each cell

    def feed(self, column: Any, places: Sequence[int], word: str) -> None:
        """`places` are the cells' lines or rows, as `word` says."""
        if isinstance(column, np.ndarray):
            codes = [cells.number(spelling, ".") for spelling in self._missing]
            self._parts.append(
                np.where(np.isin(column, [c for c in codes if c is not None]), np.nan, column)
            )
            return
        values, row = cells.parse_column(self._bare(column, places, word), self.mark, self._missing)
        if row is not None:
            cell = str(column[row]).strip()
            advice = f"if its values are categories, say {option('categorical', [self.name])}"
            if cells.is_number(quantity(cell).number):
                advice = f"if its decimal mark was mistaken, give {option('decimal')}"
            elif len(cell) <= 10:
                advice = f"if that marks a missing value, say {option('missing', [cell])}; {advice}"
            problem = f"holds text among its numbers ({cell[:40]!r} on {word} {places[row]})"
            raise Unusable(self.name, problem, advice)
        self._parts.append(values)

    def field(self, remarks: Remarks) -> Field:
        """The whole column."""
        unit = min((spelling for spelling, _ in self._units.values()), default="")
        values = np.concatenate(self._parts)
        if unit:
            self._require_one_scale(values, unit)
            remarks.note(Kind.UNITS, f"{self.name!r} was read as numbers, in {unit}", [self.name])
        if self._at_limit:
            remarks.note(
                Kind.UNITS,
                f"{len(self._at_limit):,} cells of {self.name!r} give only a limit, and were read"
                " as values at it. To make them a category, give"
                f" {option('categorical', [self.name])}",
                [self.name],
            )
        return Field(self.name, values, None, unit, tuple(set(self._at_limit)))

    def _require_one_scale(self, values: Floats, unit: str) -> None:
        """Raise if the cells without the unit may be on another scale than those with it."""
        sized = np.isfinite(values) & (values != 0)
        has_unit = np.array(self._has_unit)
        marked = values[sized & has_unit]
        bare = values[sized & ~has_unit]
        if not len(marked) or not len(bare) or CURRENCY.fullmatch(unit):
            return
        fewer, more = sorted((marked, bare), key=len)
        low, high = np.quantile(more, [0.02, 0.98])
        if MULTIPLIER.search(unit) or not low <= np.median(fewer) <= high:
            example = next(iter(self._units.values()))[1]
            raise ValueError(
                f"column {self.name!r} may mix scales: {example} has {unit}, but"
                f" {bare[0]:g} has not. Write all of its cells on one scale, or leave it out with"
                f" {option('exclude', [self.name])}"
            )

    def _bare(self, column: Any, places: Sequence[int], word: str) -> Any:
        """The cells without their units and limits, which are recorded."""
        with suppress(TypeError):
            if not _DRESSED.search("".join(column)):
                self._has_unit += [False] * len(column)
                return column
        bare = []
        for cell, place in zip(column, places, strict=True):
            number, unit, at_limit = quantity("" if str(cell).strip() in self._missing else cell)
            bare.append(number)
            self._has_unit.append(bool(unit))
            if at_limit and (value := cells.number(number, self.mark)) is not None:
                self._at_limit.append(value)
            if unit:
                self._units.setdefault(unit_key(unit), (unit, f"{cell!r} on {word} {place}"))
        if len(self._units) > 1:
            first, second, *_ = (example for _, example in self._units.values())
            problem = f"mixes units or currencies ({first}, and {second})"
            raise Unusable(self.name, problem, "or write all of its cells in one")
        return bare
