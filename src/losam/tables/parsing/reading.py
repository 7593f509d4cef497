"""A file, a frame or an array as a `Sheet`, with every column and level that it has."""

from collections.abc import Sequence
from hashlib import sha256
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from losam.base.checks import as_pandas, labelled_columns
from losam.tables.options import ReadOptions, require_cells_within_limit, require_rows_within_limit
from losam.tables.parsing.cells import DAY, MAX_EXACT_INTEGER, as_cell
from losam.tables.parsing.choosing import choose
from losam.tables.parsing.fields import Reader, feed_all, readers_for
from losam.tables.parsing.header import find_header
from losam.tables.parsing.labels import Irregular, Labels
from losam.tables.parsing.non_answers import without_non_answers
from losam.tables.parsing.numeric import Numbers
from losam.tables.parsing.precision import as_written
from losam.tables.parsing.source import open_source
from losam.tables.parsing.statistical_files import categories_of
from losam.tables.sheet import Categories, Remarks, Sheet

SAMPLE_CELLS = 500_000  # that settle what each column is
CHUNK_ROWS = 250  # few, so that rows are freed before the garbage collector has to visit them


class Reading(NamedTuple):
    """What a source says, before any job has judged it."""

    sheet: Sheet
    irregular: dict[Any, Irregular]  # its columns of dates, identifiers or free text
    form: str  # the kind of source, in words
    checksum: str  # SHA-256
    remarks: Remarks


def read(data: Any, options: ReadOptions, needed: Sequence[Any] = ()) -> Reading:
    """What is in a path, `-`, a frame or an array. Errors name the option that gets past them.

    No `needed` column is taken for a saved index.
    """
    if isinstance(data, str | Path):
        return _from_file(data, options, needed)
    return _from_memory(data, options, needed)


def _from_file(path: str | Path, options: ReadOptions, needed: Sequence[Any]) -> Reading:
    remarks = Remarks()
    with open_source(path, options, remarks) as source:
        names, rows = find_header(source.rows, options.header_row, remarks)
        size = max(1000, SAMPLE_CELLS // max(len(names), 1))
        first = list(islice(rows, size))
        if not first:
            raise ValueError("too few rows: 0 rows of data")
        sample = list(zip(*(row for _, row in first), strict=True))
        kept, roles = choose(
            names, sample, options, len(first) < size, source.index, needed, remarks
        )
        readers = readers_for(
            names, sample, kept, source.categories, source.delimiter, options, remarks
        )
        readers |= _role_readers(names, roles, source.categories)
        require_cells_within_limit(source.lines, len(kept))
        lines = []
        for chunk in chain([first], iter(lambda: list(islice(rows, CHUNK_ROWS)), [])):
            lines.append(np.array([line for line, _ in chunk]))
            require_cells_within_limit(len(first) + CHUNK_ROWS * (len(lines) - 2), len(kept))
            columns = list(zip(*(row for _, row in chunk), strict=True))
            feed_all(readers, columns, lines[-1].tolist(), "line")
    commas = any(isinstance(reader, Numbers) and reader.mark == "," for reader in readers.values())
    sheet = _sheet(readers, kept, roles, np.concatenate(lines), "line", names, remarks)
    if not source.coded:
        sheet = without_non_answers(sheet, options, remarks)
    form = f"{source.form}, decimal commas" if commas else source.form
    return Reading(sheet, _irregular(readers), form, source.checksum, remarks)


def _from_memory(data: Any, options: ReadOptions, needed: Sequence[Any]) -> Reading:
    remarks = Remarks()
    data = as_pandas(data)
    categories: Categories = {}
    if hasattr(data, "iloc") and data.ndim == 2:
        asked = [*options.roles.values(), *options.columns]
        if levels := [name for name in data.index.names if name in asked and name not in data]:
            data = data.reset_index(levels)
        categories = categories_of(data)
    names, arrays = labelled_columns(data)
    if not names or not len(arrays[0]):
        raise ValueError("too few rows: 0" if names else "the table has 0 columns")
    require_rows_within_limit(len(arrays[0]))
    columns = list(map(_cells, arrays))
    kept, roles = choose(names, columns, options, True, (), needed, remarks)
    require_cells_within_limit(len(arrays[0]), len(kept))
    readers = readers_for(names, columns, kept, categories, None, options, remarks)
    readers |= _role_readers(names, roles, categories)
    feed_all(readers, columns, range(len(arrays[0])), "row")
    sheet = _sheet(readers, kept, roles, np.arange(len(arrays[0])), "row", names, remarks)
    checksum = sha256(sheet.matrix().data).hexdigest()
    sheet = without_non_answers(sheet, options, remarks)
    return Reading(sheet, _irregular(readers), "in memory", checksum, remarks)


def _role_readers(
    names: list[Any], roles: dict[str, int], categories: Categories
) -> dict[int, Reader]:
    return {
        k: Labels(names[k], set(), False, order=categories.get(names[k], ()))
        for k in roles.values()
    }


def _irregular(readers: dict[int, Reader]) -> dict[Any, Irregular]:
    labels = (reader for reader in readers.values() if isinstance(reader, Labels))
    return {reader.name: reader.irregular for reader in labels if reader.irregular}


def _cells(column: Any) -> Any:
    """An array of floats if it holds numbers, and otherwise a list of cells as a file's are."""
    from pandas import isna

    if column.dtype == np.float32:
        return as_written(column)
    if column.dtype.kind == "m":
        return column / DAY
    if column.dtype.kind in "fb" or (
        column.dtype.kind in "iu" and np.abs(column).max() <= MAX_EXACT_INTEGER
    ):
        return column.astype(float)
    values = column.astype(str).tolist() if column.dtype.kind == "M" else column.tolist()
    return [
        "" if is_missing else as_cell(value)
        for value, is_missing in zip(values, isna(column), strict=True)
    ]


def _sheet(
    readers: dict[int, Reader],
    kept: Sequence[int],
    roles: dict[str, int],
    places: Any,
    word: str,
    names: list[Any],
    remarks: Remarks,
) -> Sheet:
    described = {role: readers[k].field(remarks) for role, k in roles.items()}
    fields = [readers[k].field(remarks) for k in kept]
    return Sheet(fields, described, places, word, names)
