"""From a file or standard input to numbered rows of cells."""

import shutil
import sys
import tempfile
import warnings
import zipfile
from base64 import b64decode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from hashlib import sha256
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from losam.base.messages import option, unknown
from losam.base.notices import Kind, Notices
from losam.tables.options import (
    ReadOptions,
    require_bytes_within_limit,
    require_rows_within_limit,
)
from losam.tables.parsing import text
from losam.tables.parsing.cells import Cell, as_cell
from losam.tables.parsing.packed import ZIP, refuse_other_formats, unpacked
from losam.tables.parsing.precision import as_written
from losam.tables.parsing.statistical_files import categories_of, labelled_frame, statistical_format
from losam.tables.sheet import Categories

Row = tuple[int, Sequence[Cell]]
SPARE_LINES = 100  # for a title and a header, when lines are counted against the limit on rows


@dataclass(frozen=True)
class Source:
    rows: Iterator[Row]
    form: str  # for the user: "xlsx, sheet 'Data'"
    checksum: str
    delimiter: str | None = None
    index: Sequence[str] = ()  # columns that the file itself says are row labels
    categories: Categories = field(default_factory=dict)
    coded: bool = False  # its labels are of codes, among which non-answers have been sought


@contextmanager
def open_source(path: str | Path, options: ReadOptions, notices: Notices) -> Iterator[Source]:
    """The kind of file is told from its content, never from its name. `-` is standard input."""
    with _seekable(path) as given, unpacked(given) as (file, packing):
        source = _source(file, options, notices)
        yield replace(source, form=f"{packing}, {source.form}") if packing else source


@contextmanager
def rereadable(data: Any) -> Iterator[Any]:
    """`data`, or for standard input or a pipe the path of a copy, which can be read twice."""
    if not isinstance(data, str | Path) or (data != "-" and Path(data).is_file()):
        yield data
        return
    with tempfile.TemporaryDirectory() as folder, _seekable(data) as content:
        path = Path(folder, "table")
        with path.open("wb") as copy:
            shutil.copyfileobj(content, copy)
        yield path


def _source(file: BinaryIO, options: ReadOptions, notices: Notices) -> Source:
    head = file.read(text.HEAD_BYTES)
    refuse_other_formats(head)
    statistical = statistical_format(head)
    checksum = _checksum(file, count_lines=not (statistical or head.startswith((ZIP, b"PAR1"))))
    if head.startswith(ZIP):
        return Source(*_workbook(file, options.sheet), checksum)
    if options.sheet is not None:
        raise ValueError(f"{option('sheet')} is for xlsx files, and this is not one")
    if head.startswith(b"PAR1"):
        return _parquet(file, checksum, notices)
    if statistical:
        with _readable(statistical):
            frame = labelled_frame(file, statistical, options, notices)
        labelled = categories_of(frame)
        frame = frame.astype(object).where(frame.notna(), None)
        rows = ([*map(as_cell, row)] for row in frame.itertuples(index=False))
        return Source(
            enumerate(chain([list(frame)], rows)), statistical, checksum, None, (), labelled, True
        )
    encoding = options.encoding or text.detect_encoding(head, notices)
    start = text.decode_head(head, encoding)
    if not start.strip("\ufeff \t\r\n"):
        raise ValueError("the file is empty")
    delimiter = text.detect_delimiter(start, options.delimiter)
    form = f"{text.DELIMITERS.get(delimiter, delimiter)}-separated, {encoding}"
    return Source(text.text_rows(file, start, encoding, delimiter), form, checksum, delimiter)


@contextmanager
def _seekable(path: str | Path) -> Iterator[Any]:
    if path != "-" and Path(path).is_file():
        require_bytes_within_limit(Path(path).stat().st_size)
        with Path(path).open("rb") as file:
            yield file
        return
    with (
        tempfile.TemporaryFile() as copy,
        sys.stdin.buffer if path == "-" else Path(path).open("rb") as pipe,
    ):
        while block := pipe.read(1 << 20):
            copy.write(block)
            require_bytes_within_limit(copy.tell())
        copy.seek(0)
        yield copy


def _checksum(file: BinaryIO, count_lines: bool) -> str:
    digest = sha256()
    lines = 0
    file.seek(0)
    while block := file.read(1 << 22):
        digest.update(block)
        if count_lines:
            lines += block.count(b"\n") or block.count(b"\r")
        require_rows_within_limit(lines - SPARE_LINES)
    file.seek(0)
    return digest.hexdigest()


def _workbook(file: BinaryIO, sheet: str | None) -> tuple[Iterator[Row], str]:
    import openpyxl
    from openpyxl.cell.read_only import EMPTY_CELL

    with _readable("xlsx"), zipfile.ZipFile(file) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    require_bytes_within_limit(unpacked)
    with _readable("xlsx"), warnings.catch_warnings(action="ignore"):  # about styles
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        sheets = {page.title: page for page in book.worksheets}
        for page in sheets.values():
            page.reset_dimensions()  # some writers state a wrong size
        filled = [
            title
            for title, page in sheets.items()
            if page.sheet_state == "visible"
            and sum(any(row) for row in page.iter_rows(max_row=200, values_only=True)) > 5
        ]
    if sheet is None and len(filled) > 1:
        raise ValueError(
            f"several sheets hold data ({', '.join(filled)}): choose with {option('sheet')}"
        )
    sheet = [*filled, *sheets][0] if sheet is None else sheet
    if sheet not in sheets:
        raise unknown("sheet", sheet, sheets)

    def rows() -> Iterator[Row]:
        for line, row in enumerate(stored(), 1):
            yield line, [as_cell(cell.value) for cell in row]
            # A formula that was never calculated is a cell of the file that holds no value.
            doubtful = [
                c for c in row if c.value is None and c.data_type == "n" and c is not EMPTY_CELL
            ]
            if doubtful and (
                lost := [c.coordinate for c in doubtful if c.coordinate in formulas()]
            ):
                raise ValueError(
                    f"cell {lost[0]} of sheet {sheet!r} holds a formula with no stored value: "
                    "open the workbook in a spreadsheet program, and save it again"
                )

    def stored() -> Iterator[Any]:
        with _readable("xlsx"):
            yield from sheets[sheet].iter_rows()

    @cache
    def formulas() -> set[str]:
        with _readable("xlsx"), warnings.catch_warnings(action="ignore"):
            page = openpyxl.load_workbook(file, read_only=True)[sheet]
            page.reset_dimensions()
            return {c.coordinate for row in page.iter_rows() for c in row if c.data_type == "f"}

    return rows(), f"xlsx, sheet {sheet!r}"


def _parquet(file: BinaryIO, checksum: str, notices: Notices) -> Source:
    from pyarrow import parquet, types

    def values_of(column: Any) -> list[Any]:
        if types.is_float32(column.type):
            return as_written(column.to_numpy(zero_copy_only=False)).tolist()
        return column.to_pylist()

    with _readable("Parquet"):
        table = parquet.ParquetFile(file)
        about = table.schema_arrow.pandas_metadata or {}
    require_rows_within_limit(table.metadata.num_rows)

    def rows() -> Iterator[Row]:
        yield 0, table.schema_arrow.names
        line = 0
        with _readable("Parquet"):
            for batch in table.iter_batches(10_000):
                for row in zip(*map(values_of, batch.columns), strict=True):
                    yield (line := line + 1), list(map(as_cell, row))

    index = [name for name in about.get("index_columns", []) if isinstance(name, str)]
    with _readable("Parquet"):
        categories = _parquet_categories(table, notices)
    return Source(rows(), "Parquet", checksum, None, index, categories)


def _parquet_categories(table: Any, notices: Notices) -> Categories:
    """Parquet keeps the order of levels only if they are text. Others are taken to rise."""
    from pyarrow import ipc, py_buffer, types

    schema = table.schema_arrow
    if written := (table.metadata.metadata or {}).get(b"ARROW:schema"):
        schema = ipc.read_schema(py_buffer(b64decode(written)))
    ordered = {
        field.name: field.type.ordered for field in schema if types.is_dictionary(field.type)
    }
    for column in (table.schema_arrow.pandas_metadata or {}).get("columns", []):
        if column["pandas_type"] == "categorical":
            ordered[column["field_name"]] = column["metadata"]["ordered"]
    categories = {
        **dict.fromkeys(ordered, ()),
        **categories_of(table.read(list(ordered)).to_pandas()),
    }
    for name in ordered:
        if ordered[name] and not categories[name]:
            categories[name] = sorted(table.read([name])[0].drop_null().unique().to_pylist())
            notices.note(
                Kind.CATEGORIES,
                f"the levels of {name!r} are ordered from low to high, as Parquet keeps no other"
                " order of numbers. For another, save them as text",
                [name],
            )
    return categories


@contextmanager
def _readable(kind: str) -> Iterator[None]:
    """The libraries raise many types of error for a damaged file."""
    try:
        yield
    except ImportError:
        raise
    except Exception as error:
        raise ValueError(
            f"not a readable {kind} file ({error}): save it again, or as CSV"
        ) from None
