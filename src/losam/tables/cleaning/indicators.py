"""Indicator (dummy) columns of one category, joined into that category."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices
from losam.tables.options import MAX_LEVELS
from losam.tables.sheet import Field, Sheet

SEPARATOR = re.compile(r"\[T\.|[_.:=\[ /-]+")  # as pandas, scikit-learn, patsy and R put them
# Rows that would have two of them on, were they independent: fewer would join rare yes/no answers.
EXPECTED_OVERLAP = 8.0
WITH_SEPARATOR = 3.0
MIN_LETTERS = 3  # of a prefix with no separator: fewer would join coupe and convertible
DROPPED = "(other)"


def with_indicators_joined(sheet: Sheet, protected: Collection[Any], notices: Notices) -> Sheet:
    """Columns of 0 and 1 are one category if their names begin alike and no row has two on."""
    on = {
        field.name: field.values
        for field in sheet.fields
        if isinstance(field.name, str) and field.name not in protected and _is_indicator(field)
    }
    for prefix in _prefixes(sorted(on)):
        names = sorted(name for name in on if name.startswith(prefix))
        least = WITH_SEPARATOR if SEPARATOR.fullmatch(prefix[-1]) else EXPECTED_OVERLAP
        if 1 < len(names) < MAX_LEVELS and _are_exclusive(np.array([on[k] for k in names]), least):
            field = _joined(prefix, names, np.array([on.pop(name) for name in names]), sheet)
            notices.note(
                Kind.JOINED,
                f"joined {listing(map(repr, names))} into the category {field.name!r}. To keep them"
                f" apart, give {option('keep', ['indicators'])}",
                [*names, field.name],
            )
            fields = [field if other.name == names[0] else other for other in sheet.fields]
            sheet = replace(sheet, fields=fields).without(names)
    return sheet


def _is_indicator(field: Field) -> bool:
    if field.labels is not None:
        words = [label.casefold() for label in field.labels]
        return words in (["false", "true"], ["0", "1"], ["no", "yes"])
    return bool(np.all((field.values == 0) | (field.values == 1) | np.isnan(field.values)))


def _prefixes(names: list[str]) -> Iterator[str]:
    """What neighbouring names share: up to a separator, and then, as R writes them, any letters."""
    shared = {_shared_start(pair) for pair in pairwise(names)}
    marked = {start[: mark.end()] for start in shared for mark in SEPARATOR.finditer(start)}
    for prefixes in (marked, {start for start in shared if len(start) >= MIN_LETTERS}):
        yield from sorted(prefixes, key=lambda prefix: (len(prefix), prefix))


def _shared_start(names: Sequence[str]) -> str:
    return os.path.commonprefix(list(names))  # noqa: RUF071  (letter by letter is what is meant)


def _are_exclusive(on: Floats, least_overlap: float) -> bool:
    counts = np.nansum(on, axis=1)
    totals = np.nansum(on, axis=0)
    overlap = (counts.sum() ** 2 - counts @ counts) / (2 * on.shape[1])
    return bool(totals.max() == 1 and (overlap >= least_overlap or totals.min() == 1))


def _joined(prefix: str, names: list[str], on: Floats, sheet: Sheet) -> Field:
    if not SEPARATOR.search(prefix[-1]):  # R: soilSand and soilSilt are of soil
        prefix = re.sub(r"(?<=[a-z])[A-Z][a-z]*$", "", prefix)
    elif len(marks := list(SEPARATOR.finditer(_shared_start(names)))) > 1:
        prefix = names[0][: marks[-1].end()]  # soil_type_clay and soil_type_sand are of soil_type
    name = re.sub(rf"^\w+?__|(?:{SEPARATOR.pattern})$", "", prefix) or prefix
    name = re.sub(r"^(?:C|factor)\((.*)\)$", r"\1", name)
    if any(field.name == name and name not in names for field in sheet.fields) or name in names:
        name += " (indicators)"
    labels = [column.removeprefix(prefix).removesuffix("]") or column for column in names]
    none = np.nansum(on, axis=0) == 0
    values = np.nanargmax(np.nan_to_num(on), axis=0) * 1.0
    values[none] = np.where(np.isnan(on).any(axis=0), np.nan, len(names))[none]
    if "nan" in labels:  # pandas's indicator of a missing value
        values[values == labels.index("nan")] = np.nan
    return Field(name, values, [*labels, DROPPED]).of_rows(slice(None))
