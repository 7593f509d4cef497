"""What a cell means: a number in either convention, a missing value, a date or text."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import numpy as np

from losam.base.arrays import Floats

Cell = str | float  # spreadsheets and Parquet give numbers as numbers

MAX_EXACT_INTEGER = 2**53  # as a float
DAY: Any = np.timedelta64(86_400, "s")
MISSING = {
    *("", "na", "n/a", "n.a.", "n.a", "nan", "-nan", "null", "none", "nil", "missing", "unknown"),
    *("nd", "n.d.", "<na>", "nat", "?", ".", "..", "-", "--", "---", "–", "—", "*", "\\n"),
    *("#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!"),
}
# In a column of categories these are more likely levels, as in none, mild and severe.
LEVEL_WORDS = {"none", "nil", "missing", "unknown", "nd", "-", "--", "---", "–", "—", "*"}
MONTH = r"(?:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
DATE = re.compile(
    rf"(?:\d{{4}}[-/.](?:\d\d?|{MONTH})[-/.]\d\d?|\d\d?[-/.](?:\d\d?|{MONTH})[-/.](?:\d\d){{1,2}})"
    rf"(?:$|[T ])|\d\d?:\d\d|{MONTH} \d\d?, \d{{4}}|(?:\d\d? )?{MONTH}[- ]\d{{4}}"
    rf"|(?:1[6-9]|20)\d\d(?:-[01]\d|[- ]?(?:W\d\d?|Q[1-4]|M[01]\d|{MONTH}))$|Q[1-4][- ]\d{{4}}$",
    re.IGNORECASE,
)
LIMIT = "[<>]=?|[≤≥]"  # before a value that is known only to lie beyond it
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\x00\u200b\u200e\u200f\ufeff]")
_TIDY = str.maketrans("−\u00a0\u202f\u2009’．，－", "-   '.,-", "$€£¥₹%\u200b\u200e\u200f\ufeff")


def _pattern(decimal: str) -> re.Pattern[str]:
    group = "[ ',]" if decimal == "." else "[ '.]"
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|\d+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_NUMBER = {decimal: _pattern(decimal) for decimal in ".,"}
_AT_LIMIT = re.compile(rf"^\s*(?:{LIMIT})")
PLAIN = re.compile(r"-?\d+[.,]?\d*")


@lru_cache(maxsize=1 << 16)
def number(cell: Cell, decimal: str) -> float | None:
    """Return a cell's value with this decimal mark, or None. Currency and % signs are dropped."""
    if not isinstance(cell, str):
        return cell
    text = cell.translate(_TIDY).strip()
    if text[:1] + text[-1:] == "()":  # accountants' negatives
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1]
    if _NUMBER[decimal].fullmatch(text):
        return float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return np.inf if text.lstrip("+-").lower() in ("inf", "infinity", "∞") else None


def as_cell(value: Any) -> Cell:
    """Return the cell for a value in a frame, a workbook or a Parquet file. A duration is in
    days."""
    if isinstance(value, timedelta | np.timedelta64):
        return float(value / DAY)
    if isinstance(value, Integral | Decimal) and abs(float(value)) >= MAX_EXACT_INTEGER:
        return str(value)
    if isinstance(value, Real | Decimal | np.bool_):
        return float(value)
    return "" if value is None else str(value)


def label(cell: Cell) -> str:
    """Spellings that look alike are one label: spaces of any kind, and accents composed or not."""
    if not isinstance(cell, str):
        is_whole = abs(cell) <= MAX_EXACT_INTEGER and cell % 1 == 0
        return "" if cell != cell else f"{cell:.{16 if is_whole else 15}g}"
    return " ".join(unicodedata.normalize("NFC", _UNSEEN.sub("", cell)).split())


def is_number(cell: Cell) -> bool:
    """Whether the cell reads as a number, with either decimal mark."""
    if isinstance(cell, str) and PLAIN.fullmatch(cell):  # asked of every row, so kept quick
        return True
    if isinstance(cell, str):
        cell = _AT_LIMIT.sub("", cell)
    return number(cell, ".") is not None or number(cell, ",") is not None


def are_dates(texts: Sequence[str]) -> bool:
    """Whether most of them look like dates or times."""
    return 2 * sum(bool(DATE.match(text)) for text in texts) > len(texts)


def is_blank(cell: Cell) -> bool:
    """Whether the cell is text with nothing but spaces."""
    return isinstance(cell, str) and not cell.strip()


def is_missing(cell: Cell) -> bool:
    """Whether the cell is empty, or a usual word for a missing value."""
    return cell.strip().lower() in MISSING if isinstance(cell, str) else cell != cell


def decimal_evidence(cells: Iterable[Cell]) -> tuple[str | None, str | None]:
    """The decimal mark that a cell proves, or else a cell like 1,234 that could have either."""
    doubtful = None
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point = number(cell, ".")
            comma = number(cell, ",")
            if (point is None) != (comma is None):
                return ("." if comma is None else ","), None
            if point != comma:
                doubtful = doubtful or cell.strip()
    return None, doubtful


def parse_column(
    cells: Sequence[Cell], decimal: str, missing: Collection[str]
) -> tuple[Floats, int | None]:
    """The values, NaN where missing; and the position of the first cell that is text."""
    if decimal == "." and not missing:
        with suppress(ValueError):
            values = np.array(cells, dtype=float)
            # float("1_2") is 12
            if "_" not in "".join([cell for cell in cells if isinstance(cell, str)]):
                return values, None
    values = np.full(len(cells), np.nan)
    sentinels = {number(spelling, decimal) for spelling in missing} - {None}
    for row, cell in enumerate(cells):
        value = number(cell, decimal)
        if value is None and not is_missing(cell) and str(cell).strip() not in missing:
            return values, row
        if value is not None and value not in sentinels:
            values[row] = value
    return values, None
