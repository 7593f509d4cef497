"""The column that says, for each row, which variables had a hard or a soft intervention."""

import re
from typing import Any

import numpy as np

from losam.base.arrays import Ints
from losam.base.messages import listing, option, unknown
from losam.base.notices import Kind, Notices
from losam.tables.parsing import cells
from losam.tables.sheet import Sheet


def settings_of(sheet: Sheet, role: str, notices: Notices) -> Ints:
    """Return the (n, d) number of each variable's intervention, or 0 where it had none.

    A cell is like `dose`, `dose, light` or `dose:high`. Each label after a colon is a setting.
    """
    found = np.zeros((len(sheet.places), len(sheet.fields)), np.int64)
    if role not in sheet.roles:
        return found
    field = sheet.roles[role]
    names = [str(name) for name in sheet.all_names]
    position = {str(variable.name): k for k, variable in enumerate(sheet.fields)}
    numbers: dict[Any, int] = {}
    for code, text in enumerate(field.labels or []):
        rows = field.values == code
        if not rows.any() or (text not in names and cells.is_missing(text)):
            continue
        for part in _parts(text, names):
            name = part if part in names else re.split("[:=]", part)[0].strip()
            if name not in names:
                problem = unknown("column", name, names)
                raise ValueError(
                    f"{field.name!r}, given for {option(role)}, names an {problem} (on"
                    f" {sheet.where(np.argmax(rows))})"
                )
            if name in position:
                found[rows, position[name]] = numbers.setdefault(part, len(numbers) + 1)
    counts = [
        f"{f.name} in {k:,} rows"
        for f, k in zip(sheet.fields, np.count_nonzero(found, axis=0), strict=True)
        if k
    ]
    notices.note(
        Kind.EXPERIMENT,
        f"{'intervened on' if role == 'intervened' else 'shifted'}:"
        f" {listing(counts, most=20) or 'nothing'}",
        [field.name],
    )
    return found


def _parts(text: str, names: list[str]) -> list[str]:
    if text in names:
        return [text]
    found = []
    for part in filter(None, map(str.strip, re.split("[,;|]", text))):
        words = re.split(r"[\s+&]+", part)
        if part not in names and set(words) <= set(names):
            found += words
        else:
            found.append(part)
    return found
