"""The steps from a sheet to a table that more than one job takes. Each job chooses its own."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from losam.base.checks import MIN_ROWS, ColumnError, is_constant
from losam.base.messages import listing, option
from losam.base.notices import Kind
from losam.tables.cleaning import missing
from losam.tables.cleaning.codes import without_codes
from losam.tables.cleaning.filled import imputation_doubts
from losam.tables.cleaning.frequencies import frequency_doubt, one_row_a_case
from losam.tables.cleaning.missing import with_tick_boxes
from losam.tables.cleaning.repeats import without_repeats
from losam.tables.cleaning.row_dependence import row_dependence_warnings
from losam.tables.cleaning.spellings import with_cases_joined
from losam.tables.doubts import account_of
from losam.tables.options import ReadOptions
from losam.tables.parsing.cells import number
from losam.tables.parsing.fields import spellings
from losam.tables.sheet import Remarks, Sheet
from losam.tables.table import YES_NO


def refuse_matrix(sheet: Sheet) -> None:
    """Raise if the numbers are a square that is symmetric, or of which one triangle is blank."""
    numeric = [field.values for field in sheet.fields if field.labels is None]
    if len(numeric) != len(sheet.places) or len(numeric) < 3:
        return
    X = np.array(numeric)
    if np.all(np.isclose(X, X.T, rtol=0.01) | np.isnan(X + X.T)) and np.all(X.diagonal() > 0):
        raise ValueError(
            "this is a correlation or covariance matrix. Directions need the rows that it was"
            " computed from: give those, one row for each observation"
        )


def require_units(sheet: Sheet) -> None:
    """Raise if the column of units is mostly blank."""
    if (unit := sheet.roles.get("unit")) and (blank := np.isnan(unit.values)).mean() >= 0.5:
        why = "is empty"
        if not blank.all():
            why = (
                f"is blank in {blank.mean():.0%} of the rows, as when merged cells are saved:"
                " write the unit in every row"
            )
        raise ValueError(f"column {unit.name!r}, given for {option('unit')}, {why}")


def as_cases(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """One row for each case, or a doubt if the rows look like counts of cases."""
    if options.counts is not None:
        sheet = one_row_a_case(sheet, options, remarks)
    elif not sheet.roles and "counts" not in options.kept and (doubt := frequency_doubt(sheet)):
        if len(sheet.places) < MIN_ROWS:
            raise ValueError(f"too few rows: {len(sheet.places)}. {account_of([doubt])}")
        remarks.doubts.append(doubt)
    return without_constants(with_tick_boxes(sheet, remarks), remarks)


def without_constants(sheet: Sheet, remarks: Remarks) -> Sheet:
    """The sheet without its constant or empty columns. Raise if none is left."""
    if len(sheet.places) < MIN_ROWS:
        return sheet  # and that is what the user will be told
    idle = [f.name for f in sheet.fields if is_constant(f.values[np.isfinite(f.values)])]
    idle = [name for name in idle if name not in remarks.may_be_constant]
    remarks.aside.update(dict.fromkeys(idle, "constant or empty"))
    if len(idle) == len(sheet.fields):
        raise ValueError(f"no column is left to use: {remarks.aside_note()}")
    return sheet.without(idle)


def without_totals(sheet: Sheet, remarks: Remarks) -> Sheet:
    """The sheet without a last row that holds the sums of the others."""
    numeric = [field.values for field in sheet.fields if field.labels is None]
    if not numeric or len(sheet.places) <= MIN_ROWS:
        return sheet
    last, sums = np.array([[x[-1], np.nansum(x[:-1])] for x in numeric]).T
    if not np.all(np.isclose(last, sums, rtol=1e-3, atol=0.01) | np.isnan(last)):
        return sheet
    largest = [np.nan_to_num(np.abs(x[:-1])).max() for x in numeric]
    if not np.any(np.isfinite(last) & (np.abs(last) > largest)):
        return sheet
    remarks.note(Kind.LINES, f"set aside {sheet.where(-1)}: the totals of the rows above it")
    return sheet.of_rows(slice(-1))


def with_one_spelling(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """The sheet with levels such as Yes and yes joined."""
    return with_cases_joined(sheet, remarks) if options.adjusts("case") else sheet


def with_codes_as_missing(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """The sheet with its codes for a missing value, such as -999, made NaN."""
    if not options.adjusts("codes"):
        return sheet
    sheet = without_codes(sheet, partial(_vouched_for, sheet, options), remarks)
    missing.note_lone_zeros(sheet, remarks)
    return sheet


def with_rows_once(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """Return the sheet without copies of rows."""
    if options.counts is not None:
        return sheet
    if options.drop_repeats or (options.adjusts("repeats") and not remarks.rows_are_numbered):
        sheet = without_repeats(sheet, remarks, options.drop_repeats)
    return sheet


def doubt_imputed_values(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> None:
    """Record a doubt about each spike at a column's mean or median."""
    if options.counts is None:
        remarks.doubts += imputation_doubts(sheet, partial(_vouched_for, sheet, options))


def _vouched_for(sheet: Sheet, options: ReadOptions, name: Any) -> set[float | None]:
    return {number(text, ".") for text in spellings(name, sheet.all_names, options.not_missing)}


def warn_of_dependent_rows(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> None:
    """Warn if rows seem to share a unit or a time, by a column or an identifier."""
    if options.counts is None and not any(np.isinf(f.values).any() for f in sheet.fields):
        remarks.extend(row_dependence_warnings(sheet, options))


def in_fixed_order(sheet: Sheet) -> Sheet:
    """The rows sorted by their values, so that sums round alike however the file was sorted."""
    return sheet.of_rows(np.lexsort([f.values for f in (*sheet.fields, *sheet.roles.values())]))


@contextmanager
def advising_to_exclude() -> Iterator[None]:
    """A `ColumnError` in this block becomes an error that says how to leave the column out."""
    try:
        yield
    except ColumnError as error:
        way = option("exclude", [error.column])
        raise ValueError(f"{error}. Leave it out with {way}") from None


def require_enough_values(sheet: Sheet) -> None:
    """Raise if a column has too few values for any fit."""
    with advising_to_exclude():
        for field in sheet.fields:
            seen = int(np.isfinite(field.values).sum())
            if seen < MIN_ROWS:
                raise ColumnError(
                    field.name, f"has only {seen} values, where {MIN_ROWS} are needed"
                )


def note_categories(sheet: Sheet, remarks: Remarks) -> None:
    """Say which columns are categories, and which way their slopes go."""
    categories = [field for field in sheet.fields if field.labels]
    counts = [
        f"{f.name} ({len(np.unique(f.values[~np.isnan(f.values)]))} levels)" for f in categories
    ]
    if counts:
        names = [field.name for field in categories]
        remarks.detail(Kind.CATEGORIES, f"categories: {listing(counts, most=50)}", names)
    scales = {
        f.name: f"{' to '.join(f.labels or [])} in {f.name!r}"
        for f in categories
        if not f.nominal and [label.casefold() for label in f.labels or []] not in YES_NO
    }
    if scales:
        remarks.note(Kind.SLOPES, f"slopes go from {listing(scales.values(), '; ', 50)}", scales)
    for field in categories:
        labels = field.labels or []
        spellings_of = Counter(label.casefold() for label in labels)
        if alike := [repr(label) for label in labels if spellings_of[label.casefold()] > 1]:
            remarks.note(
                Kind.CATEGORIES,
                f"{field.name!r} has levels that differ only in case, kept apart: {listing(alike)}",
                [field.name],
            )
