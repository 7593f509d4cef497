"""From a file or standard input to numbered rows of cells."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from hashlib import sha256
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from losam.base.messages import option
from losam.base.notices import Notices
from losam.tables.options import (
    ReadOptions,
    require_bytes_within_limit,
    require_rows_within_limit,
)
from losam.tables.parsing import text
from losam.tables.parsing.cells import as_cell
from losam.tables.parsing.packed import ZIP, refuse_other_formats, unpacked
from losam.tables.parsing.parquet import parquet_source
from losam.tables.parsing.rows import Source, readable
from losam.tables.parsing.statistical_files import categories_of, labelled_frame, statistical_format
from losam.tables.parsing.workbooks import workbook_rows

SPARE_LINES = 100  # for a title and a header, when lines are counted against the limit on rows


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
    checksum, lines = _checksum(
        file, count_lines=not (statistical or head.startswith((ZIP, b"PAR1")))
    )
    if head.startswith(ZIP):
        return Source(*workbook_rows(file, options.sheet), checksum)
    if options.sheet is not None:
        raise ValueError(f"{option('sheet')} is for xlsx files, and this is not one")
    if head.startswith(b"PAR1"):
        return parquet_source(file, checksum, notices)
    if statistical:
        with readable(statistical):
            frame = labelled_frame(file, statistical, options, notices)
        labelled = categories_of(frame)
        frame = frame.astype(object).where(frame.notna(), None)
        rows = ([*map(as_cell, row)] for row in frame.itertuples(index=False))
        return Source(
            enumerate(chain([list(frame)], rows)), statistical, checksum, None, (), labelled, True
        )
    encoding = options.encoding or text.guessed_encoding(head, notices)
    start = text.decode_head(head, encoding)
    if not start.strip("\ufeff \t\r\n"):
        raise ValueError("the file is empty")
    delimiter = text.detect_delimiter(start, options.delimiter)
    form = f"{text.DELIMITERS.get(delimiter, delimiter)}-separated, {encoding}"
    return Source(
        text.text_rows(file, start, encoding, delimiter), form, checksum, delimiter, lines=lines
    )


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


def _checksum(file: BinaryIO, count_lines: bool) -> tuple[str, int]:
    """Return the SHA-256, and the lines beyond those that a title may take."""
    digest = sha256()
    lines = 0
    file.seek(0)
    while block := file.read(1 << 22):
        digest.update(block)
        if count_lines:
            lines += block.count(b"\n") or block.count(b"\r")
        require_rows_within_limit(lines - SPARE_LINES)
    file.seek(0)
    return digest.hexdigest(), lines - SPARE_LINES
