"""A file, a frame or an array as a `Sheet`."""

from collections.abc import Collection, Sequence
from hashlib import sha256
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from losam.base.checks import as_pandas, labelled_columns
from losam.tables.options import ReadOptions, require_cells_within_limit, require_rows_within_limit
from losam.tables.parsing.cells import as_cell
from losam.tables.parsing.choosing import choose, named_columns
from losam.tables.parsing.fields import Reader, feed_all, readers_for
from losam.tables.parsing.header import find_header
from losam.tables.parsing.labels import Labels
from losam.tables.parsing.numeric import Numbers
from losam.tables.parsing.source import open_source
from losam.tables.parsing.statistical_files import categories_of
from losam.tables.sheet import Categories, Remarks, Sheet

SAMPLE_CELLS = 500_000  # that settle what each column is
CHUNK_ROWS = 250  # few, so that rows are freed before the garbage collector has to visit them


def from_file(
    path: str | Path, options: ReadOptions, protected: Collection[Any], remarks: Remarks
) -> tuple[Sheet, str, str]:
    """The sheet of a file, the words for its form, and its SHA-256."""
    with open_source(path, options, remarks) as source:
        names, rows = find_header(source.rows, options.header_row, remarks)
        size = max(1000, SAMPLE_CELLS // max(len(names), 1))
        first = list(islice(rows, size))
        if not first:
            raise ValueError("too few rows: 0 rows of data")
        sample = list(zip(*(row for _, row in first), strict=True))
        kept, roles = choose(names, sample, options, len(first) < size, source.index, remarks)
        readers = readers_for(
            names, sample, kept, source.categories, source.delimiter, options, remarks
        )
        readers |= {k: Labels(names[k], set(), limited=False) for k in roles.values()}
        lines = []
        named = named_columns(names, options, protected)
        for chunk in chain([first], iter(lambda: list(islice(rows, CHUNK_ROWS)), [])):
            lines.append(np.array([line for line, _ in chunk]))
            require_cells_within_limit(len(first) + CHUNK_ROWS * (len(lines) - 2), len(kept))
            feed_all(
                readers,
                list(zip(*(row for _, row in chunk), strict=True)),
                lines[-1].tolist(),
                "line",
                named,
                remarks,
            )
    commas = any(isinstance(reader, Numbers) and reader.mark == "," for reader in readers.values())
    sheet = _sheet(readers, kept, roles, np.concatenate(lines), "line", names, remarks)
    form = f"{source.form}, decimal commas" if commas else source.form
    return sheet, form, source.checksum


def from_memory(
    data: Any, options: ReadOptions, protected: Collection[Any], remarks: Remarks
) -> tuple[Sheet, str, str]:
    """The sheet of a data frame or an array, the words for its source, and its SHA-256."""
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
    kept, roles = choose(names, columns, options, True, (), remarks)
    require_cells_within_limit(len(arrays[0]), len(kept))
    readers = readers_for(names, columns, kept, categories, None, options, remarks)
    readers |= {k: Labels(names[k], set(), limited=False) for k in roles.values()}
    named = named_columns(names, options, protected)
    feed_all(readers, columns, range(len(arrays[0])), "row", named, remarks)
    sheet = _sheet(readers, kept, roles, np.arange(len(arrays[0])), "row", names, remarks)
    return sheet, "in memory", sha256(sheet.matrix().data).hexdigest()


def _cells(column: Any) -> Any:
    """An array of floats if it holds numbers, and otherwise a list of cells as a file's are."""
    from pandas import isna

    if column.dtype.kind in "fiub":
        return column.astype(float)
    values = column.astype(str).tolist() if column.dtype.kind in "Mm" else column.tolist()
    return ["" if gap else as_cell(value) for value, gap in zip(values, isna(column), strict=True)]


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
    if not (fields := [readers[k].field(remarks) for k in kept if k in readers]):
        raise ValueError(f"no column is left to use: {remarks.aside_note()}")
    return Sheet(fields, described, places, word, names)
