"""A user's table as numbers, with an account of everything that was set aside."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from losam.data.checks import ColumnError, checked_columns, labelled_columns
from losam.data.tables import cells
from losam.data.tables.layout import find_header
from losam.data.tables.options import (
    ReadOptions,
    require_columns_within_limit,
    require_rows_within_limit,
)
from losam.data.tables.source import Row, open_source
from losam.messages import unknown
from losam.numerics.arrays import Floats

SAMPLE_CELLS = 500_000  # that settle what each column is
CHUNK_ROWS = 250  # few, so that rows are freed before the garbage collector has to visit them
SAVED_INDEX = re.compile(r"|Unnamed: \d+(\.\d+)?|__index_level_\d+__|\.\.\.1")
COUNTER = re.compile(r"(?i:index|level_0|idx|id|row|rownames|no\.?|nr\.?|#)|X")  # X is R's name


@dataclass(frozen=True)
class Table:
    values: Floats
    names: list[Any]
    form: str
    checksum: str
    notes: list[str]

    def account(self) -> list[str]:
        """What was read, and what was set aside."""
        n, d = self.values.shape
        size = f"{n:,} rows and {d} column{'s' * (d > 1)}"
        return [f"read {size} ({self.form}): {', '.join(map(str, self.names))}", *self.notes]


def read_table(data: Any, options: ReadOptions) -> Table:
    """From a path, `-`, a DataFrame or an array. Errors name the option that gets past them."""
    try:
        if isinstance(data, str | Path):
            return _from_file(data, options)
        return _from_memory(data, options)
    except ColumnError as error:
        quoted = shlex.quote(str(error.column))
        flag = f"--exclude={quoted}" if str(error.column).startswith("-") else f"--exclude {quoted}"
        raise ValueError(f"{error}. Leave it out with {flag}") from None


def _from_memory(data: Any, options: ReadOptions) -> Table:
    notes: list[str] = []
    names, columns = labelled_columns(data)
    kept = _chosen(names, options, notes)
    names, columns = [names[k] for k in kept], [columns[k] for k in kept]
    require_rows_within_limit(len(columns[0]))
    if options.drop_missing:
        from pandas import isna

        complete = ~np.any([isna(column) for column in columns], axis=0)
        columns = [column[complete] for column in columns]
        notes.append(f"dropped {np.sum(~complete):,} of {len(complete):,} rows with missing values")
    values = checked_columns(names, columns)
    return Table(values, names, "in memory", sha256(values.data).hexdigest(), notes)


def _from_file(path: str | Path, options: ReadOptions) -> Table:
    notes: list[str] = []
    with open_source(path, options, notes) as source:
        names, rows = find_header(source.rows, options.header_row, notes)
        size = max(1000, SAMPLE_CELLS // max(len(names), 1))
        first = list(islice(rows, size))
        if not first:
            raise ValueError("too few rows: 0 rows of numbers")
        sample = list(zip(*(row for _, row in first), strict=True))
        aside = _not_variables(names, sample, options, len(first) < size, notes)
        kept = _chosen(names, options, notes, aside)
        marks = _decimal_marks(names, sample, kept, source.delimiter, options)
        chunks = chain([first], iter(lambda: list(islice(rows, CHUNK_ROWS)), []))
        values, lines = _parsed(chunks, names, marks, options)
    names = [names[k] for k in kept]
    values = _complete_rows(_without_totals(values, lines, notes), lines, names, options, notes)
    form = source.form + ", decimal commas" * ("," in marks.values())
    return Table(checked_columns(names, list(values.T)), names, form, source.checksum, notes)


def _not_variables(
    names: list[str], sample: list[Any], options: ReadOptions, whole: bool, notes: list[str]
) -> set[int]:
    """Blank columns and a saved index. Any other column without a name is given one."""
    aside, leading = set(), True
    for k, (name, column) in enumerate(zip(names, sample, strict=True)):
        if name and name in options.columns:
            why = None
        elif all(map(cells.is_blank, column)) and (whole or not name):
            why = "blank"
        else:
            why = "a saved index" if _is_index(name, column, leading) else None
            leading = leading and bool(why)
        names[k] = name or f"column {k + 1}"
        if why:
            aside.add(k)
            notes.append(f"set aside {repr(name) if name else names[k]}: {why}")
    return aside


def _is_index(name: str, column: Sequence[cells.Cell], leading: bool) -> bool:
    if name.startswith("__index_level_"):
        return True
    if not leading or not (SAVED_INDEX.fullmatch(name) or COUNTER.fullmatch(name)):
        return False
    values = [cells.number(cell, ".") for cell in column[:999]]
    if SAVED_INDEX.fullmatch(name):
        return all(value is None or value % 1 == 0 for value in values)
    return any(all(v == k for k, v in enumerate(values, start)) for start in (0, 1))


def _chosen(
    names: list[Any], options: ReadOptions, notes: list[str], aside: set[int] | None = None
) -> list[int]:
    if options.number_repeats:
        seen: Counter[Any] = Counter()
        for k, name in enumerate(names):
            seen[name] += 1
            names[k] = name if seen[name] == 1 else f"{name} ({seen[name]})"
    wanted, unwanted = (split_names(given, names) for given in (options.columns, options.exclude))
    for name in (*wanted, *unwanted):
        if name not in names:
            raise unknown("column", name, names)
    variables = [k for k in range(len(names)) if k not in (aside or ())]
    kept = [k for k in variables if names[k] in (wanted or names) and names[k] not in unwanted]
    require_columns_within_limit(len(kept))
    if len(kept) < len(variables):
        left = [repr(names[k]) for k in variables if k not in kept]
        notes.append(f"left out as asked: {', '.join(left[:20])}{', ...' * (len(left) > 20)}")
    if not kept:
        raise ValueError("no column is left to use")
    for name, count in Counter(names[k] for k in kept).items():
        if count > 1:
            raise ValueError(
                f"the name {name!r} is repeated, on {count} columns. "
                "Rename them, or tell them apart with --number-repeats"
            )
    return kept


def split_names(given: Sequence[Any], names: Sequence[Any]) -> list[Any]:
    """`a,b` stands for two columns, unless one is called just that."""
    return [
        part
        for item in given
        for part in (
            [item]
            if item in names or not isinstance(item, str)
            else map(str.strip, item.split(","))
        )
    ]


def _decimal_marks(
    names: list[str],
    sample: list[Any],
    kept: list[int],
    delimiter: str | None,
    options: ReadOptions,
) -> dict[int, str]:
    """Each column's own proof decides, and failing that the rest of the table's."""
    if options.decimal:
        return dict.fromkeys(kept, options.decimal)
    evidence = [cells.decimal_evidence(column) for column in sample]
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
                    f"column {names[k]!r} holds {doubtful!r}, where {mark!r} could mark decimals "
                    "or thousands: settle it with --decimal . or --decimal ,"
                )
        marks[k] = mark or "."
    return marks


def _parsed(
    chunks: Iterator[list[Row]], names: list[str], marks: dict[int, str], options: ReadOptions
) -> tuple[Floats, Any]:
    """The values of the columns in `marks`, and each row's line number."""
    blocks, lines = [], []
    for chunk in chunks:
        columns = list(zip(*(row for _, row in chunk), strict=True))
        parsed = {k: cells.parse_column(columns[k], marks[k], options.missing) for k in marks}
        texts = [(k, row) for k, (_, row) in parsed.items() if row is not None]
        if texts:
            raise _text_error([(names[k], columns[k][row], chunk[row][0]) for k, row in texts])
        blocks.append(np.column_stack([values for values, _ in parsed.values()]))
        lines.append(np.array([line for line, _ in chunk]))
    return np.concatenate(blocks), np.concatenate(lines)


def _text_error(found: list[tuple[str, Any, int]]) -> ValueError:
    """Names every column with text at once, so that one more try is enough."""
    faults = [
        f"column {name!r} holds {'dates or times' if cells.DATE.match(cell.strip()) else 'text'} "
        f"({cell[:40]!r} on line {line})"
        for name, cell, line in found[:5]
    ]
    flags = " ".join(f"--exclude={shlex.quote(name)}" for name, _, _ in found)
    advice = f"Leave {'them' if len(found) > 1 else 'it'} out with {flags}"
    if cells.is_number(found[0][1]):
        advice += ", or if its decimal mark was mistaken, give --decimal"
    elif len(found[0][1]) <= 10:
        advice += f"; if that marks a missing value, say --missing={shlex.quote(found[0][1])}"
    return ValueError(f"{'; '.join(faults)}. {advice}")


def _without_totals(values: Floats, lines: Any, notes: list[str]) -> Floats:
    last, sums = values[-1], np.nansum(values[:-1], axis=0)
    matches = np.isclose(last, sums, rtol=1e-3, atol=0.01) | np.isnan(last)
    if len(values) <= 20 or not matches.all():
        return values
    largest = np.nan_to_num(np.abs(values[:-1])).max(axis=0)
    if np.any(np.isfinite(last) & (np.abs(last) > largest)):
        notes.append(f"set aside line {lines[-1]}: the totals of the rows above it")
        return values[:-1]
    return values


def _complete_rows(
    values: Floats, lines: Any, names: list[str], options: ReadOptions, notes: list[str]
) -> Floats:
    bad = ~np.isfinite(values)
    incomplete = bad.any(axis=1)
    if not incomplete.any():
        return values
    for k in np.flatnonzero(bad.all(axis=0))[:1]:
        raise ColumnError(names[k], "has only missing values")
    count = f"{incomplete.sum():,} of {len(values):,} rows"
    if not options.drop_missing:
        row, k = np.argwhere(bad)[0]
        kind = "an infinite value" if np.isinf(values[row, k]) else "a missing value"
        raise ValueError(
            f"column {names[k]!r} has {kind} on line {lines[row]} (data row {row + 1}). "
            f"Drop the {count} that are incomplete with --drop-missing"
        )
    notes.append(f"dropped {count} with missing values")
    return values[~incomplete]
