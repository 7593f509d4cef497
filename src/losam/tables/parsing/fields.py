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
SUFFIX = re.compile("[AC-J]")  # on a rare cell, as in 136A, it shows that the numbers are names
DIGIT = re.compile(r"\d|inf|∞", re.IGNORECASE)  # a cell with none holds no number
SLIPS = 0.05  # share of the cells up to which another unit is a slip
FEW_SPELLINGS = 12  # up to so many, cells like 1st and 2nd are levels and not mixed units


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
    """Those of a listed option that hold for one column: `glucose=0` is for glucose alone."""
    found = set()
    for given in (cells.label(cells.as_cell(item)) for item in listed):
        column, _, spelling = given.rpartition("=")
        if column not in map(str, names):
            found.add(given)
        elif column == str(name):
            found.add(spelling)
    return found


def _is_text(column: Any, missing: set[str]) -> bool:
    if isinstance(column, np.ndarray):
        return False
    spread = column[:: max(1, len(column) // 1000)]
    distinct = {c for c in set(spread) if not cells.is_missing(c) and cells.label(c) not in missing}
    if all(isinstance(cell, float) or cells.PLAIN.fullmatch(cell) for cell in distinct):
        return False
    if not any(isinstance(cell, float) or DIGIT.search(cell) for cell in distinct):
        return True
    filled = [c for c in spread if c in distinct]
    if cells.are_dates(list(map(cells.label, filled))):
        return True
    parts = [part for part in map(quantity, filled) if cells.is_number(part.number)]
    words = {cells.label(c) for c in filled if not cells.is_number(quantity(c).number)}
    limits = {part.number for part in parts if part.at_limit}
    exact = {part.number for part in parts if not part.at_limit}
    units = Counter(unit_key(part.unit) for part in parts)
    lettered = len(units) > 1 and any(unit.isalpha() for unit in units)
    mixed = lettered and max(units.values()) < (1 - SLIPS) * len(parts)
    most = max(FEW_SPELLINGS, len(filled) / 10) if mixed else FEW_SPELLINGS
    if len(exact) < 2 * len(limits) or (lettered and len(set(filled)) <= most):
        return True  # bands such as <5 and >=5, or classes such as 1a and 1b
    suffixes = {part.unit for part in parts} - {""}
    if units[""] > (1 - SLIPS) * len(parts) and suffixes and all(map(SUFFIX.fullmatch, suffixes)):
        return True
    if words and len(set(filled)) <= FEW_SPELLINGS and all(BAND.fullmatch(w) for w in words):
        return True
    codes = len(words) + len(units) > FEW_SPELLINGS  # too many to be slips, or words for a gap
    return codes or 2 * len(parts) < len(filled)
