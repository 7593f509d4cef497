"""From cells to numbers or categories: the same for a file as for a frame."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import option
from losam.tables.options import ReadOptions
from losam.tables.parsing import cells
from losam.tables.parsing.choosing import split_names
from losam.tables.parsing.decimal_marks import decimal_marks
from losam.tables.parsing.quantities import CURRENCY, MULTIPLIER, quantity, unit_key
from losam.tables.sheet import Categories, Field, Remarks

_DRESSED = re.compile(r"[^\d.,eE+\- ]")  # a chunk without this holds no unit or limit
BAND = re.compile(r"\d+ ?(\+|(-|–|to) ?\d+|or more|and over)")  # a level among plain counts
SUFFIX = re.compile("[AC-J]")  # on a rare cell, as in 136A, it shows that the numbers are names
SLIPS = 0.05  # share of the cells up to which another unit is a slip
FEW_SPELLINGS = 12  # up to so many, cells like 1st and 2nd are levels and not mixed units


class Unusable(Exception):
    """What is wrong with one column, and any way past it but leaving it out.

    One that is plainly no variable has a `kind`, and is set aside unless the user named it.
    """

    def __init__(self, name: Any, problem: str, advice: str, kind: str = "") -> None:
        self.name, self.problem, self.advice, self.kind = name, problem, advice, kind


class Numbers:
    """Reads a column of numbers, a chunk of cells at a time."""

    def __init__(self, name: Any, missing: set[str], mark: str) -> None:
        self.name, self.mark, self._missing = name, mark, missing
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
            remarks.notes.append(f"{self.name!r} was read as numbers, in {unit}")
        if self._at_limit:
            remarks.notes.append(
                f"{len(self._at_limit):,} cells of {self.name!r} give only a limit, and were read"
                " as values at it. To make them a category, give"
                f" {option('categorical', [self.name])}"
            )
        return Field(self.name, values, None, unit, tuple(set(self._at_limit)))

    def _require_one_scale(self, values: Floats, unit: str) -> None:
        """Raise if the cells without the unit may be on another scale than those with it."""
        sized = np.isfinite(values) & (values != 0)
        marked, bare = (values[sized & np.equal(self._has_unit, own)] for own in (True, False))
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
        self.name, self._missing, self._limited, self._declared = name, missing, limited, declared
        self._codes: dict[str, int] = {}
        self._parts: list[Any] = []

    def feed(self, column: Any, places: Sequence[int], word: str) -> None:
        """Take a chunk of cells. The first chunk shows whether they are levels at all."""
        codes, texts = self._codes, [cells.label(cell) for cell in column]
        self._parts.append(np.array([codes.setdefault(text, len(codes)) for text in texts], int))
        if not self._limited or self._rank or len(self._parts) > 1:
            return
        levels, filled = self._levels(), sum(map(self._is_level, texts))
        row = next((k for k, text in enumerate(texts) if self._is_level(text)), 0)
        example = f"({texts[row][:40]!r} on {word} {places[row]})"
        if not self._declared and _are_dates(levels):
            way = option("time", self.name)
            raise Unusable(
                self.name,
                f"holds dates or times {example}",
                f"if it says when each row was taken, give {way}, and perhaps {option('lags')}",
                f"dates or times (see {way})",
            )
        if len(levels) > max(10, filled / 2):
            way = option("unit", self.name)
            raise Unusable(
                self.name,
                f"looks like an identifier or free text {example}: it has {len(levels):,} different"
                " values, where a category has at most half as many as rows",
                f"if it names the subjects of a panel, give {way}",
                "an identifier or free text" + f" (see {way})" * (len(levels) < filled),
            )

    def field(self, remarks: Remarks) -> Field:
        """The whole column, with its levels sorted."""
        levels = sorted(
            self._levels(), key=lambda text: (cells.number(text, ".") or 0, text.casefold(), text)
        )
        levels.sort(key=lambda text: self._rank.get(text, 0))
        like_codes = all(re.fullmatch("[A-Z]{2,5}", text) for text in levels)
        if like_codes and "NA" in self._codes.keys() - {*levels, *self._missing} and levels:
            remarks.warnings.append(
                f"NA in {self.name!r} was read as missing, but its other levels are codes like"
                f" {levels[0]}. If NA is one too, give {option('not_missing', ['NA'])}."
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


Reader = Numbers | Labels


def readers_for(
    names: list[Any],
    sample: list[Any],
    kept: list[int],
    categories: Categories,
    delimiter: str | None,
    options: ReadOptions,
    notes: list[str],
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
        else decimal_marks(names, sample, numeric, delimiter, notes)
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


def feed_all(
    readers: dict[int, Reader],
    columns: Any,
    places: Sequence[int],
    word: str,
    named: Collection[Any],
    remarks: Remarks,
) -> None:
    """Feed each reader its column, and remove the readers of those that are no variables.

    An error names every unusable column at once, so that one more try is enough.
    """
    faults = []
    for k, reader in list(readers.items()):
        try:
            reader.feed(columns[k], places, word)
        except Unusable as fault:
            if fault.kind and fault.name not in named:
                remarks.aside[readers.pop(k).name] = fault.kind
            else:
                faults.append(fault)
    if faults:
        problems = "; ".join(f"column {fault.name!r} {fault.problem}" for fault in faults[:5])
        way = option("exclude", [fault.name for fault in faults])
        raise ValueError(
            f"{problems}. Leave {'them' if faults[1:] else 'it'} out with {way}; {faults[0].advice}"
        )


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
    filled = [c for c in spread if not cells.is_missing(c) and cells.label(c) not in missing]
    if all(isinstance(cell, float) or cells.PLAIN.fullmatch(cell) for cell in filled):
        return False
    if _are_dates(list(map(cells.label, filled))):
        return True
    parts = [part for part in map(quantity, filled) if cells.is_number(part.number)]
    words = {cells.label(c) for c in filled if not cells.is_number(quantity(c).number)}
    limits = {part.number for part in parts if part.at_limit}
    exact = {part.number for part in parts if not part.at_limit}
    units = Counter(unit_key(part.unit) for part in parts)
    lettered = len(units) > 1 and any(unit.isalpha() for unit in units)
    mixed = lettered and max(units.values()) < (1 - SLIPS) * len(parts)
    most = max(FEW_SPELLINGS, mixed * len(filled) / 10)
    if len(exact) < 2 * len(limits) or (lettered and len(set(filled)) <= most):
        return True  # bands such as <5 and >=5, or classes such as 1a and 1b
    suffixes = {part.unit for part in parts} - {""}
    if units[""] > (1 - SLIPS) * len(parts) and suffixes and all(map(SUFFIX.fullmatch, suffixes)):
        return True
    if words and len(set(filled)) <= FEW_SPELLINGS and all(BAND.fullmatch(w) for w in words):
        return True
    codes = len(words) + len(units) > FEW_SPELLINGS  # too many to be slips, or words for a gap
    return codes or 2 * len(parts) < len(filled)


def _are_dates(texts: Sequence[str]) -> bool:
    return 2 * sum(bool(cells.DATE.match(text)) for text in texts) > len(texts)
