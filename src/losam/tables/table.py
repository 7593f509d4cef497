"""A user's table as numbers, with an account of everything that was set aside."""

import dataclasses
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.checks import MIN_ROWS, ColumnError, is_constant, require_independent, require_rows
from losam.base.messages import listing, option
from losam.tables.cleaning import missing
from losam.tables.cleaning.codes import without_codes
from losam.tables.cleaning.computed import without_computed
from losam.tables.cleaning.experiments import settings_of
from losam.tables.cleaning.filled import imputation_warnings, interpolation_warnings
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
from losam.tables.sheet import Remarks, Sheet, aside_note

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
    notes: list[str]
    warnings: list[str] = dataclasses.field(default_factory=list)
    contexts: dict[int, Floats] = dataclasses.field(default_factory=dict)  # see `Adjusted`
    absorbed: list[int] = dataclasses.field(default_factory=list)
    compositions: list[list[Any]] = dataclasses.field(default_factory=list)  # the parts of each
    details: list[str] = dataclasses.field(default_factory=list)  # notes that report no change

    @property
    def names(self) -> list[Any]:
        return [field.name for field in self.sheet.fields]

    @property
    def levels(self) -> list[list[str] | None]:
        return [field.labels for field in self.sheet.fields]

    def account(self) -> list[str]:
        """What was read, and what was set aside."""
        n, d = self.values.shape
        size = f"{n:,} rows and {d} column{'s' * (d > 1)}"
        return [f"read {size} ({self.form}): {listing(self.names, most=50)}", *self.notes]


def read_table(
    data: Any, options: ReadOptions, protected: Collection[Any] = (), for_graph: bool = True
) -> Table:
    """The table in a path, `-`, a frame or an array. Errors name the option that gets past them.

    `protected` columns are never joined or set aside on a guess. Unless it is `for_graph`, columns
    may determine one another, and nothing is subtracted for units or time.
    """
    remarks = Remarks([], [], {}, [])
    notes = remarks.notes
    read = from_file if isinstance(data, str | Path) else from_memory
    sheet, form, checksum = read(data, options, protected, remarks)
    _refuse_matrix(sheet)
    sheet = _as_cases(_without_totals(sheet, notes), options, remarks)
    had_gaps = any(np.isnan(field.values).any() for field in sheet.fields)
    sheet = _with_columns_settled(sheet, options, protected, remarks)
    steps = None
    if options.lags:
        sheet, steps = in_time_order(sheet, options, notes)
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
        sheet, compositions = without_computed(sheet, protected, notes)
    _require_usable(sheet, options, for_graph)
    _note_categories(sheet, remarks)
    if steps is None and sheet.roles.keys() & {"unit", "time"}:  # so that sums round alike
        sheet = sheet.of_rows(
            np.lexsort([f.values for f in (*sheet.fields, *sheet.roles.values())])
        )
    if options.counts is None:
        remarks.warnings[:0] = imputation_warnings(sheet)
    if steps is not None:
        remarks.warnings[:0] = interpolation_warnings(sheet, np.diff(steps) == 1)
    values, contexts, absorbed = (
        adjusted(sheet, steps, options, remarks) if for_graph else Adjusted(sheet.matrix(), {}, [])
    )
    intervened, shifts = (settings_of(sheet, role, notes) for role in ("intervened", "shifted"))
    return Table(
        sheet,
        values,
        intervened,
        shifts,
        steps,
        had_gaps,
        form,
        checksum,
        [aside_note(remarks)] * bool(remarks.aside) + notes + remarks.details,
        remarks.warnings,
        contexts,
        absorbed,
        compositions,
        remarks.details,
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
        sheet = one_row_a_case(sheet, options, remarks.notes)
    elif not sheet.roles and (warning := frequency_warning(sheet)):
        if len(sheet.places) < MIN_ROWS:
            raise ValueError(f"too few rows: {len(sheet.places)}. {warning}")
        remarks.warnings.append(warning)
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
        sheet = with_indicators_joined(sheet, protected, remarks.notes)
    if options.adjusts("codes"):
        sheet = without_codes(sheet, real, remarks)
        missing.note_lone_zeros(sheet, remarks.notes)
    if options.counts is None and not any(np.isinf(f.values).any() for f in sheet.fields):
        remarks.warnings.extend(row_dependence_warnings(sheet, identifiers, options))
    return sheet


def _varying(sheet: Sheet, remarks: Remarks) -> Sheet:
    if len(sheet.places) < MIN_ROWS:
        return sheet  # and that is what the user will be told
    idle = [f.name for f in sheet.fields if is_constant(f.values[np.isfinite(f.values)])]
    remarks.aside.update(dict.fromkeys(idle, "constant or empty"))
    if len(idle) == len(sheet.fields):
        raise ValueError(f"no column is left to use: {aside_note(remarks)}")
    return sheet.without(idle)


def _without_totals(sheet: Sheet, notes: list[str]) -> Sheet:
    numeric = [field.values for field in sheet.fields if field.labels is None]
    if not numeric or len(sheet.places) <= MIN_ROWS:
        return sheet
    last, sums = np.array([[x[-1], np.nansum(x[:-1])] for x in numeric]).T
    if not np.all(np.isclose(last, sums, rtol=1e-3, atol=0.01) | np.isnan(last)):
        return sheet
    largest = [np.nan_to_num(np.abs(x[:-1])).max() for x in numeric]
    if not np.any(np.isfinite(last) & (np.abs(last) > largest)):
        return sheet
    notes.append(f"set aside {sheet.where(-1)}: the totals of the rows above it")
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
        remarks.details.append(f"categories: {listing(counts, most=50)}")
    scales = [
        f"{' to '.join(f.labels or [])} in {f.name!r}"
        for f in categories
        if not f.nominal and [label.casefold() for label in f.labels or []] not in YES_NO
    ]
    if scales:
        remarks.notes.append(f"slopes go from {listing(scales, '; ', 50)}")
    for field in categories:
        folded = [label.casefold() for label in field.labels or []]
        if alike := [
            repr(label) for label in field.labels or [] if folded.count(label.casefold()) > 1
        ]:
            remarks.notes.append(
                f"{field.name!r} has levels that differ only in case, kept apart: {listing(alike)}"
            )
