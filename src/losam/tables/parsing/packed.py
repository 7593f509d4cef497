"""Compressed files, and the names of formats that are not read."""

import bz2
import gzip
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any

from losam.tables.options import require_bytes_within_limit

ZIP = b"PK\x03\x04"
STREAMS: dict[bytes, tuple[str, Callable[..., Any]]] = {
    b"\x1f\x8b": ("gzip", gzip.open),
    b"BZh91AY": ("bzip2", bz2.open),
    b"\xfd7zXZ\x00": ("xz", lzma.open),
}
# By the bytes that they start with.
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    b"SQLite format 3": "an SQLite database",
    b"%PDF": "a PDF",
    b"\x89HDF": "an HDF5 file",
    b"CDF\x01": "a NetCDF file",
    b"ARROW1": "a Feather or Arrow file",
    b"FEA1": "a Feather or Arrow file",
    b"\x93NUMPY": "a NumPy file",
    b"MATLAB 5": "a MATLAB file",
    b"RDX": "an R data file",
    b"X\n\x00\x00\x00": "an R data file",
    b"HEADER RECORD*******": "a SAS transport file",
    bytes(12) + b"\xc2\xea\x81\x60": "a SAS file",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard file",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
    b'{"': "a JSON file",
    b"[{": "a JSON file",
    b"<?xml": "an XML file",
    b"<!DOCTYPE": "an HTML page",
    b"<html": "an HTML page",
}
OTHER_ARCHIVES = {"content.xml": "an OpenDocument file", "word/document.xml": "a Word file"}


@contextmanager
def unpacked(file: IO[bytes]) -> Iterator[tuple[Any, str]]:
    """The table in a gzip, bzip2, xz or zip file, and that word; any other file as it is."""
    head = file.read(8)
    file.seek(0)
    head = b"BZh9" + head[4:] if head.startswith(b"BZh") else head  # any block size
    kind, opener = next((v for start, v in STREAMS.items() if head.startswith(start)), ("", None))
    if head.startswith(ZIP) and (member := _only_member(file)):
        kind = "zip"
        opener = partial(_open_member, member)
    file.seek(0)
    if not opener:
        yield file, ""
        return
    with tempfile.TemporaryFile() as copy:
        try:
            with opener(file) as stream:
                while block := stream.read(1 << 20):
                    copy.write(block)
                    require_bytes_within_limit(copy.tell())
        except (
            OSError,
            EOFError,
            RuntimeError,
            zlib.error,
            lzma.LZMAError,
            zipfile.BadZipFile,
        ) as error:
            raise ValueError(f"not a readable {kind} file ({error})") from None
        copy.seek(0)
        yield copy, kind


def refuse_other_formats(head: bytes) -> None:
    """Raise if these first bytes are those of a known format that is not read."""
    for start in (head, b"".join(head[:200].removeprefix(b"\xef\xbb\xbf").split())):
        for mark, name in OTHER_FORMATS.items():
            if start.startswith(mark) and (mark != b"RDX" or head[4:5] == b"\n"):
                raise _unread(name)
    if b"SPSS PORT FILE" in head[:256]:
        raise _unread("an SPSS portable file (.por)")
    if head[257:262] == b"ustar":
        raise _unread("a tar archive")


@contextmanager
def _open_member(member: str, file: IO[bytes]) -> Iterator[IO[bytes]]:
    with zipfile.ZipFile(file) as archive, archive.open(member) as stream:
        yield stream


def _unread(name: str) -> ValueError:
    return ValueError(f"this is {name}, which is not read: save the table as CSV, xlsx or Parquet")


def _only_member(file: IO[bytes]) -> str | None:
    """Return an archive's one file, or None for a workbook or a damaged archive."""
    try:
        names = zipfile.ZipFile(file).namelist()
    except zipfile.BadZipFile:
        return None
    for member, name in OTHER_ARCHIVES.items():
        if member in names:
            raise _unread(name)
    if "[Content_Types].xml" in names:
        return None
    files = [n for n in names if not n.endswith("/") and not PurePosixPath(n).name.startswith(".")]
    tables = [n for n in files if not PurePosixPath(n.lower()).name.startswith(("readme", "licen"))]
    if len(tables) != 1:
        listed = ", ".join(files[:5])
        raise ValueError(
            f"the zip file holds {len(files)} files ({listed}): unpack the one to read"
        )
    return tables[0]
