"""From cells to the levels of a category."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from losam.base.notices import Kind
from losam.tables.doubts import missing_or_not
from losam.tables.parsing import cells
from losam.tables.sheet import Field, Remarks


class Irregular(NamedTuple):
    """Text that is no ordinary category, as its first cells show: dates, or names of rows."""

    dates: bool
    example: str  # a cell, and where it is
    distinct: int  # labels among those cells
    filled: int  # cells


class Labels:
    """Collects a column's cells as levels of a category."""

    def __init__(
        self,
        name: Any,
        missing: set[str],
        limited: bool,
        declared: bool = False,
        real: Collection[str] = (),
        order: Sequence[Any] = (),
    ) -> None:
        self._rank = {cells.label(cells.as_cell(level)): k for k, level in enumerate(order)}
        self._real = real  # spellings that would otherwise be missing
        self.name = name
        self._missing = missing
        self._limited = limited
        self._declared = declared
        self._codes: dict[str, int] = {}
        self._parts: list[Any] = []
        self.irregular: Irregular | None = None

    def feed(self, column: Any, places: Sequence[int], word: str) -> None:
        """Take a chunk of cells. The first chunk shows whether they are levels at all."""
        codes = self._codes
        label = cache(cells.label)
        texts = list(map(label, column))
        self._parts.append(np.array([codes.setdefault(text, len(codes)) for text in texts], int))
        if not self._limited or self._rank or len(self._parts) > 1:
            return
        levels = self._levels()
        filled = sum(count for text, count in Counter(texts).items() if self._is_level(text))
        row = next((k for k, text in enumerate(texts) if self._is_level(text)), 0)
        example = f"{texts[row][:40]!r} on {word} {places[row]}"
        dates = not self._declared and cells.are_dates(levels)
        if dates or len(levels) > max(10, filled / 2):
            self.irregular = Irregular(dates, example, len(levels), filled)

    def field(self, remarks: Remarks) -> Field:
        """The whole column, with its levels sorted."""
        levels = sorted(self._levels())
        if not self.irregular:  # or there may be millions, whose order means nothing
            levels.sort(key=lambda text: (cells.number(text, ".") or 0, text.casefold()))
            levels.sort(key=lambda text: self._rank.get(text, 0))
        is_unsettled = "NA" in self._codes.keys() - {*levels, *self._missing}
        if is_unsettled and not self.irregular and _could_hold_na(self.name, levels):
            finding = f"NA in {self.name!r} stands among levels like {levels[0]}."
            fraction = np.mean(np.concatenate(self._parts) == self._codes["NA"])
            remarks.doubts.append(
                missing_or_not(Kind.CODES, finding, self.name, "NA", True, fraction=fraction)
            )
        position = {text: k for k, text in enumerate(levels)}
        codes = np.array([position.get(text, np.nan) for text in self._codes], float)
        return Field(
            self.name, codes[np.concatenate(self._parts)], levels, ordered=bool(self._rank)
        )

    def _levels(self) -> list[str]:
        return list(filter(self._is_level, self._codes))

    def _is_level(self, text: str) -> bool:
        if not self._limited:  # its role says what is blank
            return bool(text)
        if text in self._real:
            return True
        return text not in self._missing and (
            text.lower() in cells.LEVEL_WORDS or not cells.is_missing(text)
        )


def _could_hold_na(name: Any, levels: list[str]) -> bool:
    """Return whether NA could be a level, as North America is beside EU and APAC."""
    are_codes = all(re.fullmatch("[A-Z]{2,5}", text) for text in levels) and "NO" not in levels[:1]
    return len(levels) > 1 and (are_codes or bool(re.search("(?i)continent|market", str(name))))
