"""Setting aside columns of dates, identifiers and free text, for a job that cannot use them."""

from collections.abc import Collection, Mapping
from typing import Any

from losam.base.messages import option
from losam.tables.parsing.labels import Irregular
from losam.tables.parsing.unusable import Unusable, refusal
from losam.tables.sheet import Remarks, Sheet


def without_irregular(
    sheet: Sheet, irregular: Mapping[Any, Irregular], named: Collection[Any], remarks: Remarks
) -> Sheet:
    """The sheet without these columns. Raise if the user `named` one, or if none is left."""
    if asked_for := [name for name in irregular if name in named]:
        raise refusal([_fault(name, irregular[name]) for name in asked_for])
    for name, text in irregular.items():
        remarks.aside[name] = _reason(name, text)
    sheet = sheet.with_identifiers([field for field in sheet.fields if field.name in irregular])
    if not sheet.fields:
        raise ValueError(f"no column is left to use: {remarks.aside_note()}")
    return sheet


def _reason(name: Any, text: Irregular) -> str:
    if text.dates:
        return f"dates or times (see {option('time', name)})"
    if text.distinct < text.filled:
        return f"an identifier or free text (see {option('unit', name)})"
    return "an identifier or free text"


def _fault(name: Any, text: Irregular) -> Unusable:
    if text.dates:
        return Unusable(
            name,
            f"holds dates or times ({text.example})",
            f"if it says when each row was taken, give {option('time', name)}, and perhaps"
            f" {option('lags')}",
        )
    return Unusable(
        name,
        f"looks like an identifier or free text ({text.example}): it has {text.distinct:,}"
        " different values, where a category has at most half as many as rows",
        f"if it names the subjects of a panel, give {option('unit', name)}",
    )
