"""Columns of numbers that only name the rows."""

import re
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from losam.base.messages import option
from losam.tables.sheet import Field, Remarks, Sheet

IDENTIFIER = {"id", "ids", "identifier", "uid", "serial", "rowid", "rownames", "rownum", "pid"}
NUMBERING = {
    *("no", "nr", "num", "number", "index", "idx", "key", "code", "row", "record", "case", "obs"),
    *("subject", "patient", "respondent", "participant", "account", "ticket", "invoice"),
}
SUBJECT = {"person", "subject", "patient", "respondent", "participant", "individual", "customer"}
TIME = {
    "year",
    "yr",
    "month",
    "week",
    "day",
    "date",
    "hour",
    "time",
    "t",
    "period",
    "visit",
    "wave",
}
AMOUNT = {"dose", "age", "rank", "size", "count", "level", "temperature", "price", "depth", "of"}
WORD = r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+"
EVEN = 0.65  # spread over mean of the rows for each value: a measurement's are more uneven
YEARS = (1500, 2200)
MANY = 20  # distinct values, from which a column that is called an identifier is one
FILLED = 0.9  # share of its range that a run of row numbers fills, as some rows may be gone


def words_of(name: Any) -> set[str]:
    """A name's words in lower case: recordID and record_id both have record and id."""
    return {word.lower() for word in re.findall(WORD, str(name))}


def is_called_identifier(name: Any) -> bool:
    """Whether it is named like `patient_id` or `id_number`, and not `ID50` or `serial_interval`."""
    words = [word.lower() for word in re.findall(rf"{WORD}|\d+", str(name))] or [""]
    return words[-1] in IDENTIFIER or (
        words[0] in IDENTIFIER
        and (words[1] in NUMBERING or (words[0] == "id" and words[1].isalpha()))
    )


def names_subjects(name: Any) -> bool:
    """Return whether a column is named like `person`, `patient_no` or `household_id`."""
    words = words_of(name)
    return is_called_identifier(name) or bool(words & SUBJECT and words <= SUBJECT | NUMBERING)


def without_identifiers(
    sheet: Sheet,
    protected: Collection[Any],
    remarks: Remarks,
    is_needed: Callable[[Field], bool] = lambda field: False,
) -> Sheet:
    """Return the sheet with its columns of row numbers or identifiers set aside."""
    found = [
        f
        for f in sheet.fields
        if f.name not in protected and _is_identifier(f) and not is_needed(f)
    ]
    if len(found) == len(sheet.fields):
        return sheet
    for field in found:
        seen = field.values[~np.isnan(field.values)]
        repeats = len(np.unique(seen)) < len(seen)
        way = f"{option('unit', field.name)}, or " if repeats else ""
        remarks.aside[field.name] = f"an identifier (see {way}{option('keep', ['identifiers'])})"
    return sheet.with_identifiers(found)


def is_year(field: Field) -> bool:
    """Whether its values are whole numbers that could be years."""
    low, high = np.nanmin(field.values), np.nanmax(field.values)
    return bool(YEARS[0] < low and high <= YEARS[1] and not np.any(field.values % 1 > 0))


def _is_identifier(field: Field) -> bool:
    seen = field.values[np.isfinite(field.values)]
    if field.labels is not None or np.any(seen % 1) or len(seen) < MANY:
        return False
    levels, sizes = np.unique(seen, return_counts=True)
    words = words_of(field.name)
    if is_called_identifier(field.name):  # and its values must bear that out
        in_blocks = np.count_nonzero(np.diff(seen)) < len(levels)
        even = sizes.mean() >= 2 and sizes.std() < EVEN * sizes.mean()
        return len(levels) == len(seen) or (len(levels) > MANY and bool(in_blocks or even))
    if len(levels) < len(seen) or words & (TIME | AMOUNT):
        return False
    run = len(levels) >= FILLED * (np.ptp(levels) + 1)
    return (run and not is_year(field)) or bool(
        words and words <= NUMBERING | {"customer", "order"}
    )
