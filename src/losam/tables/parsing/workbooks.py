"""The rows of one sheet of an xlsx workbook."""

import warnings
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any, BinaryIO

from losam.base.messages import option, unknown
from losam.tables.options import (
    require_bytes_within_limit,
)
from losam.tables.parsing.cells import as_cell
from losam.tables.parsing.rows import Row, readable

STRICT = b"purl.oclc.org/ooxml"  # the namespace of Strict Open XML
BATCH_ROWS = 1000


def workbook_rows(file: BinaryIO, sheet: str | None) -> tuple[Iterator[Row], str]:
    """Return the rows of the named sheet, or of the only one with data, and its description."""
    import openpyxl
    from openpyxl.cell.read_only import EMPTY_CELL

    with readable("xlsx"), zipfile.ZipFile(file) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        is_strict = STRICT in archive.read("_rels/.rels")
    if is_strict:
        raise ValueError(
            "this workbook is Strict Open XML, which is not read: save it as an ordinary Excel"
            " workbook, or as CSV"
        )
    require_bytes_within_limit(unpacked)
    with readable("xlsx"), warnings.catch_warnings(action="ignore"):  # about styles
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
        unread = sheets[sheet].iter_rows()
        while True:
            with readable("xlsx"), warnings.catch_warnings(action="ignore"):  # about extensions
                batch = list(islice(unread, BATCH_ROWS))
            if not batch:
                return
            yield from batch

    @cache
    def formulas() -> set[str]:
        with readable("xlsx"), warnings.catch_warnings(action="ignore"):
            page = openpyxl.load_workbook(file, read_only=True)[sheet]
            page.reset_dimensions()
            return {c.coordinate for row in page.iter_rows() for c in row if c.data_type == "f"}

    return rows(), f"xlsx, sheet {sheet!r}"
