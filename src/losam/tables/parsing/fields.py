"""From cells to numbers or categories: the same for a file as for a frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import option
from losam.tables.options import MAX_LEVELS, ReadOptions
from losam.tables.parsing import cells
from losam.tables.parsing.choosing import split_names
from losam.tables.sheet import Field


class Unusable(Exception):
    """What is wrong with one column, and any way past it but leaving it out."""

    def __init__(self, name: Any, problem: str, advice: str = "") -> None:
        self.name, self.problem, self.advice = name, problem, advice


class Numbers:
    def __init__(self, name: Any, missing: set[str], mark: str) -> None:
        self.name, self.mark, self._missing = name, mark, missing
        self._parts: list[Floats] = []

    def feed(self, column: Any, places: Sequence[int], word: str) -> None:
        if isinstance(column, np.ndarray):
            codes = [cells.number(spelling, ".") for spelling in self._missing]
            self._parts.append(
                np.where(np.isin(column, [c for c in codes if c is not None]), np.nan, column)
            )
            return
        values, row = cells.parse_column(column, self.mark, self._missing)
        if row is not None:
            cell = str(column[row]).strip()
            advice = f"if its values are categories, say {option('categorical', [self.name])}"
            if cells.is_number(cell):
                advice = f"if its decimal mark was mistaken, give {option('decimal')}"
            elif len(cell) <= 10:
                advice = f"if that marks a missing value, say {option('missing', [cell])}; {advice}"
            problem = f"holds text among its numbers ({cell[:40]!r} on {word} {places[row]})"
            raise Unusable(self.name, problem, advice)
        self._parts.append(values)

    def field(self) -> Field:
        return Field(self.name, np.concatenate(self._parts))


class Labels:
    def __init__(self, name: Any, missing: set[str], limited: bool, declared: bool = False) -> None:
        self.name, self._missing, self._limited, self._declared = name, missing, limited, declared
        self._codes: dict[str, int] = {}
        self._parts: list[Any] = []

    def feed(self, column: Any, places: Sequence[int], word: str) -> None:
        codes, texts = self._codes, [cells.label(cell) for cell in column]
        self._parts.append(np.array([codes.setdefault(text, len(codes)) for text in texts], int))
        if not self._limited:
            return
        levels, filled = self._levels(), sum(map(self._is_level, texts))
        row = next((k for k, text in enumerate(texts) if self._is_level(text)), 0)
        example = f"({texts[row][:40]!r} on {word} {places[row]})"
        if not self._declared and 2 * sum(bool(cells.DATE.match(text)) for text in levels) > len(
            levels
        ):
            advice = (
                f"if it orders the rows in time, give {option('time', self.name)} with"
                f" {option('lags')}"
            )
            raise Unusable(self.name, f"holds dates or times {example}", advice)
        unique = len(self._parts) == 1 and len(levels) > max(10, filled / 2)
        if unique or len(levels) > MAX_LEVELS:
            kind = "looks like an identifier or free text" if unique else "has too many levels"
            problem = (
                f"{kind} {example}: {len(levels):,} different values, where a category's limit is"
                f" {MAX_LEVELS}"
            )
            raise Unusable(
                self.name,
                problem + " and half its rows" * unique,
                f"if it names the subjects of a panel, give {option('unit', self.name)}",
            )

    def field(self) -> Field:
        levels = sorted(
            self._levels(), key=lambda text: (cells.number(text, ".") or 0, text.casefold(), text)
        )
        position = {text: k for k, text in enumerate(levels)}
        codes = np.array([position.get(text, np.nan) for text in self._codes], float)
        return Field(self.name, codes[np.concatenate(self._parts)], levels)

    def _levels(self) -> list[str]:
        return list(filter(self._is_level, self._codes))

    def _is_level(self, text: str) -> bool:
        if not self._limited:  # its role says what is blank
            return bool(text)
        return text not in self._missing and (
            text.lower() in cells.LEVEL_WORDS or not cells.is_missing(text)
        )


Reader = Numbers | Labels


def readers_for(
    names: list[Any],
    sample: list[Any],
    kept: list[int],
    categories: Sequence[Any],
    delimiter: str | None,
    options: ReadOptions,
) -> dict[int, Reader]:
    """A column is one of categories if it is declared so, or if most of its cells are text."""
    declared = [*categories, *split_names(options.categorical, names)]
    missing = {k: _spellings(names[k], names, options) for k in kept}
    textual = {k for k in kept if names[k] in declared or _is_text(sample[k], missing[k])}
    marks = _decimal_marks(names, sample, [k for k in kept if k not in textual], delimiter, options)
    return {
        k: (
            Labels(names[k], missing[k], True, names[k] in declared)
            if k in textual
            else Numbers(names[k], missing[k], marks[k])
        )
        for k in kept
    }


def feed_all(readers: dict[int, Reader], columns: Any, places: Sequence[int], word: str) -> None:
    """Names every unusable column at once, so that one more try is enough."""
    faults = []
    for k, reader in readers.items():
        try:
            reader.feed(columns[k], places, word)
        except Unusable as fault:
            faults.append(fault)
    if faults:
        problems = "; ".join(f"column {fault.name!r} {fault.problem}" for fault in faults[:5])
        way = option("exclude", [fault.name for fault in faults])
        raise ValueError(
            f"{problems}. Leave {'them' if faults[1:] else 'it'} out with {way}; {faults[0].advice}"
        )


def _spellings(name: Any, names: list[Any], options: ReadOptions) -> set[str]:
    """`glucose=0` holds for that column alone."""
    found = set()
    for given in (cells.label(cells.as_cell(item)) for item in options.missing):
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
    return 2 * sum(map(cells.is_number, filled)) < len(filled)


def _decimal_marks(
    names: list[Any],
    sample: list[Any],
    kept: list[int],
    delimiter: str | None,
    options: ReadOptions,
) -> dict[int, str]:
    """Each column's own proof decides, and failing that the rest of the table's."""
    if options.decimal:
        return dict.fromkeys(kept, options.decimal)
    evidence = [
        cells.decimal_evidence(() if isinstance(column, np.ndarray) else column)
        for column in sample
    ]
    proven = {mark for mark, _ in evidence if mark}
    marks = {}
    for k in kept:
        mark, doubtful = evidence[k]
        if not mark and len(proven) == 1:
            (mark,) = proven
        elif not mark and doubtful:
            mark = "." if "." in doubtful else ","
            # Where every cell has the mark, the two readings differ only in scale.
            harmless = all(mark in str(c) or cells.is_missing(c) for c in sample[k])
            if not harmless and (mark, delimiter) != (".", ","):
                raise ValueError(
                    f"column {names[k]!r} holds {doubtful!r}, where {mark!r} could mark decimals or"
                    f" thousands: settle it with {option('decimal', '.')} or"
                    f" {option('decimal', ',')}"
                )
        marks[k] = mark or "."
    return marks
