"""Whether a column's points and commas mark decimals or thousands."""

from typing import Any

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.tables.parsing import cells
from losam.tables.parsing.quantities import quantity


def decimal_marks(
    names: list[Any], sample: list[Any], kept: list[int], delimiter: str | None, notices: Notices
) -> dict[int, str]:
    """Each column's own proof decides, then the table's, then the delimiter's custom."""
    evidence = [
        cells.decimal_evidence(
            ()
            if isinstance(column, np.ndarray)
            else (quantity(cell).number for cell in dict.fromkeys(column))
        )
        for column in sample
    ]
    proven = {mark for mark, _ in evidence if mark}
    marks = {}
    for k in kept:
        mark, doubtful = evidence[k]
        if not mark and len(proven) == 1:
            (mark,) = proven
        elif not mark and doubtful:
            mark = "." if "." in doubtful else ","
            # Thousands would leave some cell without the mark, unless all are of one size.
            everywhere = all(mark in str(cell) or cells.is_missing(cell) for cell in sample[k])
            customary = mark == ("," if delimiter == ";" else ".")
            if not (customary and (everywhere or delimiter == ",")):
                raise ValueError(
                    f"column {names[k]!r} holds {doubtful!r}, where {mark!r} could mark decimals or"
                    f" thousands: settle it with {option('decimal', '.')} or"
                    f" {option('decimal', ',')}"
                )
            if mark == ",":
                notices.note(
                    Kind.FORM,
                    f"{doubtful!r} in {names[k]!r} was read with a decimal comma. If that marks"
                    f" thousands, give {option('decimal', '.')}",
                    [names[k]],
                )
        marks[k] = mark or "."
    return marks
