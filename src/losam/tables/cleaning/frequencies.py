"""Tables in which a row stands for several cases."""

from dataclasses import replace
from math import prod

import numpy as np

from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.tables.doubts import Doubt, Interpretation
from losam.tables.options import ReadOptions, require_cells_within_limit
from losam.tables.parsing import cells
from losam.tables.sheet import Sheet

MAX_FACTOR_LEVELS = 25  # of each factor of a cross table
FILLED = 0.3  # share of all combinations that it lists, at least


def one_row_a_case(sheet: Sheet, options: ReadOptions, notices: Notices) -> Sheet:
    """Each row as many times as its count says."""
    field = sheet.roles["counts"]
    numbers = [cells.number(text, options.decimal or ".") for text in field.texts()]
    for row, count in enumerate(numbers):
        if count is None or not 0 <= count < np.inf or count % 1:
            cell = f"{field.texts()[row]!r} on {sheet.where(row)}"
            weights = ""
            if count and count > 0:
                weights = f". {_weights_advice()}"
            raise ValueError(
                f"column {field.name!r}, given for {option('counts')}, holds {cell}, but a count of"
                f" cases is a whole number from 0{weights}"
            )
    counts = np.array(numbers, float)
    try:
        require_cells_within_limit(int(counts.sum()), len(sheet.fields))
    except ValueError as error:
        raise ValueError(f"by {field.name!r}, the cases are {error}. {_weights_advice()}") from None
    notices.note(
        Kind.COUNTS,
        f"{len(counts):,} rows stand for {counts.sum():,.0f} cases, by {field.name!r}",
        [field.name],
    )
    roles = {role: other for role, other in sheet.roles.items() if role != "counts"}
    return replace(sheet, roles=roles).of_rows(
        np.repeat(np.arange(len(counts)), counts.astype(int))
    )


def _weights_advice() -> str:
    return f"Survey weights are another thing: only effect takes them, as {option('weights')}"


def frequency_doubt(sheet: Sheet) -> Doubt | None:
    """Return a doubt, if all columns but one of whole numbers list their combinations once each."""
    n = len(sheet.places)
    levels = [len(np.unique(field.values)) for field in sheet.fields]
    whole = [
        k
        for k, field in enumerate(sheet.fields)
        if field.labels is None
        and np.all((field.values >= 0) & (np.floor(field.values) == field.values))
    ]
    if len(levels) < 3 or not whole:
        return None
    k = max(whole, key=levels.__getitem__)
    factors = levels[:k] + levels[k + 1 :]
    if max(factors) > min(MAX_FACTOR_LEVELS, n / 2) or n < FILLED * prod(factors[:100]):
        return None
    if len(np.unique(np.delete(sheet.matrix(), k, axis=1), axis=0)) < n:
        return None
    name = sheet.fields[k].name
    return Doubt(
        Kind.COUNTS,
        f"Each combination of the columns beside {name!r} comes once, as in a table of"
        " frequencies.",
        Interpretation("one row for each case", {"keep": ["counts"]}),
        Interpretation(f"{name!r} cases for each row", {"counts": name}),
        (name,),
    )
