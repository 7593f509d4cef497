"""A user's table as numbers, with an account of everything that was set aside."""

import dataclasses
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.checks import MIN_ROWS, ColumnError, is_constant, require_independent, require_rows
from losam.base.messages import listing, option, plural
from losam.base.notices import Kind, Notices
from losam.tables.cleaning import missing
from losam.tables.cleaning.codes import without_codes
from losam.tables.cleaning.computed import without_computed
from losam.tables.cleaning.experiments import settings_of
from losam.tables.cleaning.filled import warn_of_imputation, warn_of_interpolation
from losam.tables.cleaning.frequencies import frequency_warning, one_row_a_case
from losam.tables.cleaning.identifiers import without_identifiers
from losam.tables.cleaning.indicators import with_indicators_joined
from losam.tables.cleaning.levels import with_rare_levels_pooled, without_nearly_empty
from losam.tables.cleaning.panels import Adjusted, adjusted
from losam.tables.cleaning.repeats import without_repeats
from losam.tables.cleaning.row_dependence import row_dependence_warnings
from losam.tables.cleaning.times import in_time_order
from losam.tables.options import MAX_COLUMNS, ReadOptions
from losam.tables.parsing.cells import number
from losam.tables.parsing.choosing import named_columns
from losam.tables.parsing.fields import spellings
from losam.tables.parsing.reading import from_file, from_memory
from losam.tables.sheet import Remarks, Sheet

YES_NO = (["no", "yes"], ["false", "true"], ["n", "y"], ["0", "1"])  # whose order goes unsaid


@dataclass(frozen=True)
class Table:
    """A cleaned table: (n, d) values with NaN for gaps, and the sheet that they came from."""

    sheet: Sheet
    values: Floats  # NaN is a missing cell, and a category is its position among `levels`
    intervened: Ints  # see `settings_of`
    shifts: Ints
    steps: Ints | None  # with lags: see `in_time_order`
    had_gaps: bool  # before any code was taken for one
    form: str
    checksum: str
    notices: Notices
    contexts: dict[int, Floats] = dataclasses.field(default_factory=dict)  # see `Adjusted`
    absorbed: list[int] = dataclasses.field(default_factory=list)
    compositions: list[list[Any]] = dataclasses.field(default_factory=list)  # the parts of each

    @property
    def names(self) -> list[Any]:
        return [field.name for field in self.sheet.fields]

    @property
    def levels(self) -> list[list[str] | None]:
        return [field.labels for field in self.sheet.fields]

    @property
    def description(self) -> str:
        """The note on what was read."""
        n, d = self.values.shape
        size = f"{n:,} rows and {d} {plural('column', d)}"
        return f"read {size} ({self.form}): {listing(self.names, most=50)}"

    @property
    def notes(self) -> list[str]:
        return self.notices.notes

    @property
    def warnings(self) -> list[str]:
        return self.notices.warnings


def read_table(
    data: Any, options: ReadOptions, protected: Collection[Any] = (), for_graph: bool = True
) -> Table:
    """The table in a path, `-`, a frame or an array. Errors name the option that gets past them.

    `protected` columns are never joined or set aside on a guess. Unless it is `for_graph`, columns
    may determine one another, and nothing is subtracted for units or time.
    """
    remarks = Remarks()
    read = from_file if isinstance(data, str | Path) else from_memory
    sheet, form, checksum = read(data, options, protected, remarks)
    _refuse_matrix(sheet)
    sheet = _as_cases(_without_totals(sheet, remarks), options, remarks)
    had_gaps = any(np.isnan(field.values).any() for field in sheet.fields)
    sheet = _with_columns_settled(sheet, options, protected, remarks)
    steps = None
    if options.lags:
        sheet, steps = in_time_order(sheet, options, remarks)
    before = sheet.places
    sheet = missing.with_gaps_settled(sheet, options, remarks)
    if steps is not None:
        steps = steps[np.isin(before, sheet.places)]
    elif options.adjusts("repeats") and options.counts is None:
        sheet = without_repeats(sheet, remarks)
    require_rows(len(sheet.places), len(sheet.fields), wide=True)
    sheet = _varying(sheet, remarks)
    compositions: list[list[Any]] = []
    if for_graph and options.adjusts("computed"):
        sheet, compositions = without_computed(sheet, protected, remarks)
    _require_usable(sheet, options, for_graph)
    _note_categories(sheet, remarks)
    if steps is None and sheet.roles.keys() & {"unit", "time"}:  # so that sums round alike
        sheet = sheet.of_rows(
            np.lexsort([f.values for f in (*sheet.fields, *sheet.roles.values())])
        )
    if steps is not None:
        warn_of_interpolation(sheet, np.diff(steps) == 1, remarks)
    if options.counts is None:
        warn_of_imputation(sheet, remarks)
    values, contexts, absorbed = (
        adjusted(sheet, steps, options, remarks) if for_graph else Adjusted(sheet.matrix(), {}, [])
    )
    intervened, shifts = (settings_of(sheet, role, remarks) for role in ("intervened", "shifted"))
    return Table(
        sheet,
        values,
        intervened,
        shifts,
        steps,
        had_gaps,
        form,
        checksum,
        remarks.finished(),
        contexts,
        absorbed,
        compositions,
    )


def _refuse_matrix(sheet: Sheet) -> None:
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


def _as_cases(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    if options.counts is not None:
        sheet = one_row_a_case(sheet, options, remarks)
    elif not sheet.roles and (warning := frequency_warning(sheet)):
        if len(sheet.places) < MIN_ROWS:
            raise ValueError(f"too few rows: {len(sheet.places)}. {warning.text}")
        remarks.extend([warning])
    return _varying(sheet, remarks)


def _with_columns_settled(
    sheet: Sheet, options: ReadOptions, protected: Collection[Any], remarks: Remarks
) -> Sheet:
    """Without identifiers and codes for missing, and with indicators joined."""
    if len(sheet.places) < MIN_ROWS:
        return sheet

    def real(name: Any) -> set[float | None]:
        return {number(text, ".") for text in spellings(name, sheet.all_names, options.not_missing)}

    named = named_columns(sheet.all_names, options, protected)
    sheet = without_nearly_empty(sheet, named, remarks)
    sheet, identifiers = with_rare_levels_pooled(sheet, named, remarks)
    sheet = _varying(sheet, remarks)
    if options.adjusts("identifiers"):
        sheet, numberings = without_identifiers(sheet, named, remarks)
        identifiers += numberings
    if options.adjusts("indicators") and options.intervened is options.shifted is None:
        sheet = with_indicators_joined(sheet, protected, remarks)
    if options.adjusts("codes"):
        sheet = without_codes(sheet, real, remarks)
        missing.note_lone_zeros(sheet, remarks)
    if options.counts is None and not any(np.isinf(f.values).any() for f in sheet.fields):
        remarks.extend(row_dependence_warnings(sheet, identifiers, options))
    return sheet


def _varying(sheet: Sheet, remarks: Remarks) -> Sheet:
    if len(sheet.places) < MIN_ROWS:
        return sheet  # and that is what the user will be told
    idle = [f.name for f in sheet.fields if is_constant(f.values[np.isfinite(f.values)])]
    remarks.aside.update(dict.fromkeys(idle, "constant or empty"))
    if len(idle) == len(sheet.fields):
        raise ValueError(f"no column is left to use: {remarks.aside_note()}")
    return sheet.without(idle)


def _without_totals(sheet: Sheet, remarks: Remarks) -> Sheet:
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


def _require_usable(sheet: Sheet, options: ReadOptions, independent: bool) -> None:
    if (width := len(sheet.fields) * (options.lags + 1)) > MAX_COLUMNS:
        raise ValueError(
            f"with their lags the columns are {width:,}, over the limit of {MAX_COLUMNS:,}:"
            " use fewer of either"
        )
    whole = [f for f in sheet.fields if f.labels is None and not np.isnan(f.values).any()]
    try:
        for field in sheet.fields:
            if (seen := int(np.isfinite(field.values).sum())) < MIN_ROWS:
                raise ColumnError(
                    field.name, f"has only {seen} values, where {MIN_ROWS} are needed"
                )
        if whole and independent:
            require_independent(np.column_stack([f.values for f in whole]), [f.name for f in whole])
    except ColumnError as error:
        raise ValueError(
            f"{error}. Leave it out with {option('exclude', [error.column])}"
        ) from None


def _note_categories(sheet: Sheet, remarks: Remarks) -> None:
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
