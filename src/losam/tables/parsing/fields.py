"""Which reader each column gets: the same for a file as for a frame."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from losam.base.notices import Notices
from losam.tables.options import ReadOptions
from losam.tables.parsing import cells
from losam.tables.parsing.choosing import split_names
from losam.tables.parsing.decimal_marks import decimal_marks
from losam.tables.parsing.labels import Labels
from losam.tables.parsing.numeric import Numbers
from losam.tables.parsing.quantities import quantity, unit_key
from losam.tables.parsing.unusable import Unusable, refusal
from losam.tables.sheet import Categories

BAND = re.compile(r"\d+ ?(\+|(-|–|to) ?\d+|or more|and over)")  # a level among plain counts
SUFFIX = re.compile("[AC-J]")
DIGIT = re.compile(r"\d|inf|∞", re.IGNORECASE)  # a cell with none holds no number
MAX_TYPO_FRACTION = 0.05  # of the cells, up to which another unit is a typo
SAMPLED_CELLS = 1000
MAX_SPELLINGS = 12  # up to so many, cells like 1st and 2nd are levels and not mixed units


Reader = Numbers | Labels


def readers_for(
    names: list[Any],
    sample: list[Any],
    kept: list[int],
    categories: Categories,
    delimiter: str | None,
    options: ReadOptions,
    notices: Notices,
) -> dict[int, Reader]:
    """A reader for each kept column: of levels if it is declared so, or mostly holds text."""
    unordered = split_names(options.categorical, names)
    declared = [*categories, *unordered]
    missing = {k: spellings(names[k], names, options.missing) for k in kept}
    textual = {k for k in kept if names[k] in declared or _is_text(sample[k], missing[k])}
    numeric = [k for k in kept if k not in textual]
    marks = (
        dict.fromkeys(numeric, options.decimal)
        if options.decimal
        else decimal_marks(names, sample, numeric, delimiter, notices)
    )
    return {
        k: (
            Labels(
                names[k],
                missing[k],
                True,
                names[k] in declared,
                spellings(names[k], names, options.not_missing),
                () if names[k] in unordered else categories.get(names[k], ()),
            )
            if k in textual
            else Numbers(names[k], missing[k], marks[k])
        )
        for k in kept
    }


def feed_all(readers: dict[int, Reader], columns: Any, places: Sequence[int], word: str) -> None:
    """Feed each reader its column. Raise, naming every column that cannot be read."""
    faults = []
    for k, reader in readers.items():
        try:
            reader.feed(columns[k], places, word)
        except Unusable as fault:
            faults.append(fault)
    if faults:
        raise refusal(faults)


def spellings(name: Any, names: list[Any], listed: Sequence[str]) -> set[str]:
    """Return an option's entries that hold for one column: `glucose=0` is for glucose alone."""
    found = set()
    for given in (cells.label(cells.as_cell(item)) for item in listed):
        column, _, spelling = given.rpartition("=")
        if column not in map(str, names):
            found.add(given)
        elif column == str(name):
            found.add(spelling)
    return found


def _is_text(column: Any, missing: set[str]) -> bool:
    """Return whether a column holds labels, and not numbers with perhaps a unit or a typo."""
    if isinstance(column, np.ndarray):
        return False
    sample = column[:: max(1, len(column) // SAMPLED_CELLS)]
    distinct = {c for c in set(sample) if not cells.is_missing(c) and cells.label(c) not in missing}
    if all(isinstance(cell, float) or cells.PLAIN.fullmatch(cell) for cell in distinct):
        long = [
            cell for cell in distinct if isinstance(cell, str) and len(cell) > 15 and cell.isdigit()
        ]
        return len(set(map(float, long))) < len(long)  # names, which no float can tell apart
    if not any(isinstance(cell, float) or DIGIT.search(cell) for cell in distinct):
        return True
    filled = [cell for cell in sample if cell in distinct]
    if cells.are_dates(list(map(cells.label, filled))):
        return True
    mixed = _MixedCells(filled)
    return (
        mixed.are_limits()
        or mixed.are_classes()
        or mixed.are_numbered_names()
        or mixed.are_banded_counts()
        or mixed.are_codes()
        or mixed.are_mostly_words()
    )


class _MixedCells:
    """Cells with both digits and other signs. Each method is a reason to take them for labels."""

    def __init__(self, filled: list[Any]) -> None:
        self._count = len(filled)
        self._distinct = len(set(filled))
        self._numbers = [part for part in map(quantity, filled) if cells.is_number(part.number)]
        self._words = {cells.label(c) for c in filled if not cells.is_number(quantity(c).number)}
        self._units = Counter(unit_key(part.unit) for part in self._numbers)

    def are_limits(self) -> bool:
        """Bands such as <5 and >=5 have few exact values beside their limits."""
        limits = {part.number for part in self._numbers if part.at_limit}
        exact = {part.number for part in self._numbers if not part.at_limit}
        return len(exact) < 2 * len(limits)

    def are_classes(self) -> bool:
        """Classes such as 1a and 1b have several letters, and few distinct values."""
        if len(self._units) < 2 or not any(unit.isalpha() for unit in self._units):
            return False
        no_usual_unit = max(self._units.values()) < (1 - MAX_TYPO_FRACTION) * len(self._numbers)
        limit = max(MAX_SPELLINGS, self._count / 10) if no_usual_unit else MAX_SPELLINGS
        return self._distinct <= limit

    def are_numbered_names(self) -> bool:
        """A rare suffix, as in 136A, shows that the plain numbers around it are names."""
        suffixes = {part.unit for part in self._numbers} - {""}
        mostly_plain = self._units[""] > (1 - MAX_TYPO_FRACTION) * len(self._numbers)
        return mostly_plain and bool(suffixes) and all(map(SUFFIX.fullmatch, suffixes))

    def are_banded_counts(self) -> bool:
        """A few counts may stand beside bands such as 3-5 and 6+."""
        few = self._distinct <= MAX_SPELLINGS
        return few and bool(self._words) and all(map(BAND.fullmatch, self._words))

    def are_codes(self) -> bool:
        """Codes have too many words and units for those to be typos or missing values."""
        return len(self._words) + len(self._units) > MAX_SPELLINGS

    def are_mostly_words(self) -> bool:
        """Labels hold no number in more than half their cells."""
        return 2 * len(self._numbers) < self._count
