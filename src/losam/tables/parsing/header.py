"""Where the table sits in a file: its header, and the rows that are not data."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from losam.base.messages import option, plural
from losam.base.notices import Kind, Notices
from losam.tables.parsing.cells import DATE, Cell, is_blank, is_missing, is_number
from losam.tables.parsing.rows import Row

LOOK_AHEAD = 200  # rows read to find the header: more pass a longer preamble
UNITS_OR_RULE = re.compile(r"\(.*\)|\[.*\]|:?[-=_]+:?")


def find_header(
    rows: Iterator[Row], header_row: int | None, notices: Notices
) -> tuple[list[str], Iterator[Row]]:
    """The names ("" where a column has none), and the data rows, all of that length."""
    filled = _without_blank_rows(rows, notices)
    top = list(islice(filled, LOOK_AHEAD))
    if not top:
        raise ValueError("the file is empty")
    numeric = _numeric_columns(top[len(top) // 2 :])
    if header_row == 0:
        header = -1
    elif header_row:
        header = next((k for k, (line, _) in enumerate(top) if line == header_row), -1)
        if header < 0:
            raise ValueError(
                f"{option('header_row', header_row)}: that line is blank, or too far down"
            )
    else:
        header = _guess_header(top, numeric)
    start = header + 1
    while start < len(top) and start - header < 3 and _is_prose(top[start][1], numeric):
        if _resembles_data(top[start][1], top[start + 1 :], numeric):
            break
        start += 1  # units, or a rule under the names
    for line, _ in top[: max(header, 0)] + top[header + 1 : start]:
        notices.note(Kind.LINES, f"set aside line {line}: not the header, and not data")

    names = [_name(cell) for cell in top[header][1]] if header >= 0 else []
    width = _usual([len(cells) for _, cells in top[start:]])
    one_short = len(names) + 1 == width == _usual([_extent(cells) for _, cells in top[start:]])
    if one_short and header >= 0 and all(names) and not isinstance(top[start][1][0], float):
        names.insert(0, "")  # as R writes row names
    names += [f"column {k + 1}" if header < 0 else "" for k in range(len(names), width)]
    return names, _data_rows(chain(top[start:], filled), names, numeric, notices)


def _guess_header(top: list[Row], numeric: list[int]) -> int:
    if top[0][0] == 0:  # Parquet, which names its columns
        return 0
    if not numeric:  # all text, so only a title can be told from the names: it is shorter
        usual = _usual([_count(cells) for _, cells in top])
        return next(k for k, (_, cells) in enumerate(top) if 2 * _count(cells) > usual)
    start = next((k for k, (_, cells) in enumerate(top) if _is_data(cells, numeric)), 0)
    usual = _usual([_count(cells) for _, cells in top[start:]])
    full = [k for k in range(start) if 2 * _count(top[k][1]) > usual]
    full = [k for k in full if not _is_units(top[k][1])] or full
    full = [k for k in full if not str(top[k][1][0]).startswith("#")] or full
    full = [k for k in full if not _resembles_data(top[k][1], top[start:], numeric)] or full
    if not full:
        if _are_positions(top[start][1]):
            return start
        raise ValueError(
            f"found no header above the numbers on line {top[start][0]}. If that line holds the"
            f" names, give {option('header_row', top[start][0])}; if there are none,"
            f" {option('header_row', 0)}"
        )
    fit = {k: abs(_count(top[k][1]) - usual) for k in full}
    *others, best = [k for k in full if fit[k] == min(fit.values())]
    if others and top[others[-1]][0] == top[best][0] - 1:
        raise ValueError(
            f"line {top[others[-1]][0]} and line {top[best][0]} could each be the header: "
            f"choose with {option('header_row')}"
        )
    return best


def _resembles_data(cells: Sequence[Cell], below: list[Row], numeric: list[int]) -> bool:
    """Return whether a row has a number where the data have numbers, or a level that they have."""
    return any(
        is_number(cell) if k in numeric else any(cell in row[k : k + 1] for _, row in below)
        for k, cell in enumerate(cells)
        if not is_blank(cell)
    )


def _without_blank_rows(rows: Iterator[Row], notices: Notices) -> Iterator[Row]:
    blank = 0
    for line, cells in rows:
        if all(map(is_blank, cells)):
            blank += 1
        else:
            yield line, cells
    if blank:
        notices.note(Kind.LINES, f"set aside {blank} blank {plural('row', blank)}")


def _data_rows(
    rows: Iterator[Row], names: list[str], numeric: list[int], notices: Notices
) -> Iterator[Row]:
    width = len(names)
    prose: list[Row] = []
    for line, cells in rows:
        first = cells[0]
        if isinstance(first, str) and not any(map(is_number, cells)):
            remark = _is_prose(cells, numeric) or (width > 1 and _extent(cells) == 1)
            if list(map(_name, cells)) == names or (
                remark and first[:1] == "#" and not is_missing(first)
            ):
                notices.note(Kind.LINES, f"set aside line {line}: a comment, or the header again")
                continue
            if width > 1 and remark and not all(map(is_missing, cells)) and len(prose) < 10:
                prose.append((line, cells))  # a footnote, if no data follow
                continue
        for number, row in (*prose, (line, cells)):
            if len(row) > width and _extent(row) > width:
                raise ValueError(
                    f"line {number} has {_extent(row)} cells, but the table has {width} columns."
                    " Quote cells that hold the delimiter, or name another with"
                    f" {option('delimiter')}"
                )
            yield number, row if len(row) == width else [*row, *[""] * width][:width]
        prose.clear()
    for line, _ in prose:
        notices.note(Kind.LINES, f"set aside line {line}: text below the table")


def _numeric_columns(rows: list[Row]) -> list[int]:
    numbers = Counter(k for _, cells in rows for k, cell in enumerate(cells) if is_number(cell))
    return [k for k, count in numbers.items() if 2 * count >= len(rows)]


def _is_data(cells: Sequence[Cell], numeric: list[int]) -> bool:
    in_numeric = [cells[k] if k < len(cells) else "" for k in numeric]
    numbers = sum(map(is_number, in_numeric))
    words = sum(not is_number(cell) and not is_missing(cell) for cell in in_numeric)
    if not numbers:
        return not words and _count(cells) >= len(numeric) and not _is_units(cells)
    # Names are words in every column, so a date among them marks a row of data.
    dated = any(isinstance(cell, str) and DATE.match(cell) for cell in cells)
    return numbers + dated > words and (not words or numbers + words == len(in_numeric))


def _is_prose(cells: Sequence[Cell], numeric: list[int]) -> bool:
    """A rule, or a row with no number that has words where the table has numbers."""
    if any(cells) and all(
        str(cell).strip().lstrip(":").startswith("---") for cell in cells if cell
    ):
        return True
    words = any(not is_missing(cells[k]) for k in numeric if k < len(cells))
    return words and not any(map(is_number, cells))


def _is_units(cells: Sequence[Cell]) -> bool:
    return all(is_blank(cell) or UNITS_OR_RULE.fullmatch(str(cell).strip()) for cell in cells)


def _are_positions(cells: Sequence[Cell]) -> bool:
    """0, 1, 2...: the names that pandas writes for an array."""
    names = [name for name in map(_name, cells) if name]
    return len(names) > 1 and names == [str(k) for k in range(len(names))]


def _name(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    return re.sub(r"\s*[\x00-\x1f\x7f]+\s*", " ", cell).strip().strip("\u200b\ufeff")


def _count(cells: Sequence[Cell]) -> int:
    return sum(not is_blank(cell) for cell in cells)


def _extent(cells: Sequence[Cell]) -> int:
    return max((k + 1 for k, cell in enumerate(cells) if not is_blank(cell)), default=0)


def _usual(counts: list[int]) -> int:
    return Counter(counts).most_common(1)[0][0] if counts else 0
