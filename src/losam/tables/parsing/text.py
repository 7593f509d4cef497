"""Rows of a text file, whatever its encoding, delimiter and line ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import BinaryIO, NamedTuple

from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.tables.parsing.cells import is_missing, is_number

HEAD_BYTES = 1 << 20  # read to guess the encoding and the delimiter
CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
MAX_CONTROL_FRACTION = 0.005  # of the characters of a text file
MAX_LINES_PER_ROW = 10  # a longer quoted cell is taken for a stray quotation mark
DELIMITERS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "pipe", " ": "space"}


def guessed_encoding(head: bytes, notices: Notices) -> str:
    """Return the encoding that ftfy finds in the first bytes of a file."""
    from ftfy import guess_bytes  # it takes a tenth of a second to import

    end = len(head)
    while len(head) == HEAD_BYTES and end and head[end - 1] > 0x7F:  # it may end in mid-character
        end -= 2
    # ftfy names its own lenient codecs. The standard ones are faster, and report a bad byte.
    encoding = guess_bytes(head[:end])[1].removeprefix("sloppy-").removesuffix("-variants")
    if not encoding.startswith("utf"):
        notices.note(
            Kind.FORM,
            f"not UTF-8, so read as {encoding}; if names look wrong, give {option('encoding')}",
        )
    return encoding


def decode_head(head: bytes, encoding: str) -> str:
    """Return the first bytes of a file as text. Raise if they are binary."""
    try:
        text = head.decode(encoding, errors="replace").removeprefix("\ufeff")
    except LookupError:
        raise ValueError(f"unknown {option('encoding')} {encoding!r}") from None
    if len(CONTROL_CHARACTER.findall(text)) > MAX_CONTROL_FRACTION * len(text):
        raise ValueError(
            "a binary file, not a table: save it as CSV, xlsx or Parquet. If it is UTF-32 text,"
            f" or UTF-16 with no byte order mark, give {option('encoding')}, such as utf-32 or"
            " utf-16-le"
        )
    return text


def detect_delimiter(head: str, given: str | None) -> str:
    """Return the delimiter that gives rows of one length, with the most numbers in them."""
    if given:
        given = {"\\t": "\t", **{name: mark for mark, name in DELIMITERS.items()}}.get(given, given)
        if len(given) != 1 or given in '"\r\n':
            raise ValueError(
                f"{option('delimiter')} must be one character, 'tab' or 'space', not {given!r}"
            )
        return given
    lines = [line for line in re.split("[\r\n]+", head)[:200] if line.strip()]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0].lstrip("\ufeff"))):
        return declared[1]

    merits = {delimiter: _merit(lines, delimiter) for delimiter in DELIMITERS}
    marks = [mark for mark in DELIMITERS if mark != " " and merits[mark].is_convincing]
    if any(_splits_all_alike(lines, mark) for mark in marks):
        del merits[" "]  # its spaces are inside labels, such as "shop 39"
    best = max(merits, key=merits.__getitem__)
    if merits[best].is_convincing:
        return best
    has_no_header = merits[best].numeric_fraction and all(map(is_number, lines[0].split(best)))
    return best if has_no_header else "\t"  # a single column, which a tab leaves whole


class _Merit(NamedTuple):
    """How well a delimiter splits some lines. Merits are compared field by field."""

    is_convincing: bool = False  # it gives a header, or more than two columns
    numeric_fraction: float = 0  # of the cells, to one decimal
    regular_rows: int = 0  # that have the commonest width


def _merit(lines: list[str], delimiter: str) -> _Merit:
    try:
        rows = [row for _, row in split(lines, delimiter)]
    except ValueError:
        return _Merit()
    width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    if width < 2 or count < len(rows) / 2:
        return _Merit()
    # One column of 1,5 and 2,5 splits at commas too, but its header does not.
    header_width = width - 1 if width > 2 else width  # R writes no name over its row names
    has_header = any(len(row) >= header_width and not any(map(is_number, row)) for row in rows)
    cells = [cell for row in rows if len(row) == width for cell in row]
    numeric = sum(is_number(cell) or is_missing(cell) for cell in cells) / len(cells)
    return _Merit(has_header or width > 2, round(numeric * count / len(rows), 1), count)


def _splits_all_alike(lines: list[str], delimiter: str) -> bool:
    """Return whether the header and nine rows in ten get the same number of cells."""
    rows = [row for _, row in split(lines, delimiter)]
    width, count = Counter(map(len, rows)).most_common(1)[0]
    header = next(row for row in rows if len(row) == width)
    return count >= 0.9 * len(rows) and not any(map(is_number, header))


def split(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of its first line."""
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num - line > MAX_LINES_PER_ROW:
                raise csv.Error("a quotation mark is never closed")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line} cannot be read: {error}") from None


def text_rows(
    file: BinaryIO, head: str, encoding: str, delimiter: str
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row of a delimited file, after its line number."""
    lines = io.TextIOWrapper(file, encoding, newline=None)
    aligned = _aligned_names(head) if delimiter == " " else {}
    try:
        for line, row in split((s.replace("\x1a", "").lstrip("\ufeff") for s in lines), delimiter):
            yield line, aligned.get(line, row)
    except UnicodeError:
        raise ValueError(
            f"not valid {encoding}: name the encoding with {option('encoding')}"
        ) from None


def _aligned_names(head: str) -> dict[int, list[str]]:
    """Lines of space-aligned text that have too many words, as some names hold a space.

    The names are told apart by wider gaps, or else by where the columns below them end.
    """
    lines = re.split("\r\n|\r|\n", head)[:50]
    width = Counter(len(line.split()) for line in lines if line.strip()).most_common(1)[0][0]
    body = [s for s in lines if len(s.split()) == width and any(map(is_number, s.split()))]
    if not body:
        return {}
    ends = _word_ends(body[-1])
    found = {}
    for number, line in enumerate(lines[: lines.index(body[0])], 1):
        if '"' in line:
            continue
        gapped = re.split(r"\s{2,}", line.strip())
        sliced = [line[start:end].strip() for start, end in pairwise([0, *ends])]
        whole = " ".join(sliced).split() == line.split()
        over_an_index = not sliced[0] and set(ends[1:]) <= set(_word_ends(line))
        if len(gapped) == width:
            found[number] = gapped
        elif whole and (all(sliced) or over_an_index):
            found[number] = sliced
    return found


def _word_ends(line: str) -> list[int]:
    return [word.end() for word in re.finditer(r"\S+", line)]
