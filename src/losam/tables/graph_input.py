"""The table that a graph is searched on: what a search cannot fit is pooled or set aside."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.arrays import Ints
from losam.base.checks import MIN_ROWS, require_independent, require_rows
from losam.base.notices import Kind
from losam.tables import steps
from losam.tables.cleaning import missing
from losam.tables.cleaning.computed import without_computed
from losam.tables.cleaning.experiments import settings_of
from losam.tables.cleaning.filled import warn_of_interpolation
from losam.tables.cleaning.identifiers import without_identifiers
from losam.tables.cleaning.indicators import with_indicators_joined
from losam.tables.cleaning.irregular import without_irregular
from losam.tables.cleaning.levels import with_rare_levels_pooled, without_nearly_empty
from losam.tables.cleaning.panels import adjusted
from losam.tables.cleaning.times import in_time_order
from losam.tables.doubts import account_of
from losam.tables.options import MAX_COLUMNS, ReadOptions
from losam.tables.parsing.choosing import named_columns
from losam.tables.parsing.reading import read
from losam.tables.sheet import Remarks, Sheet
from losam.tables.table import Table


def table_for_graph(data: Any, options: ReadOptions, protected: Collection[Any] = ()) -> Table:
    """The table in a path, `-`, a frame or an array. Errors name the option that gets past them.

    `protected` columns are never joined or set aside on a guess.
    """
    reading = read(data, options)
    remarks = reading.remarks
    steps.require_units(reading.sheet)
    named = named_columns(reading.sheet.all_names, options, protected)
    sheet = without_irregular(reading.sheet, reading.irregular, named, remarks)
    sheet = steps.with_one_spelling(sheet, options, remarks)
    steps.refuse_matrix(sheet)
    sheet = steps.as_cases(steps.without_totals(sheet, remarks), options, remarks)
    had_gaps = any(np.isnan(field.values).any() for field in sheet.fields)
    if len(sheet.places) >= MIN_ROWS:
        sheet = _with_columns_settled(sheet, options, protected, remarks)
    sheet, time_steps = _with_rows_settled(sheet, options, remarks)
    require_rows(len(sheet.places), len(sheet.fields), wide=True)
    sheet = steps.without_constants(sheet, remarks)
    compositions: list[list[Any]] = []
    if options.adjusts("computed"):
        sheet, compositions = without_computed(sheet, protected, remarks)
    _require_searchable(sheet, options)
    steps.note_categories(sheet, remarks)

    if time_steps is not None:
        warn_of_interpolation(sheet, np.diff(time_steps) == 1, remarks)
    elif sheet.roles.keys() & {"unit", "time"}:
        sheet = steps.in_fixed_order(sheet)
    steps.doubt_imputed_values(sheet, options, remarks)
    doubted = _announced(remarks, sheet)
    values, contexts, absorbed = adjusted(sheet, time_steps, options, remarks)
    return Table(
        sheet=replace(sheet, identifiers=()),
        values=values,
        intervened=settings_of(sheet, "intervened", remarks),
        shifts=settings_of(sheet, "shifted", remarks),
        steps=time_steps,
        had_gaps=had_gaps,
        form=reading.form,
        checksum=reading.checksum,
        notices=remarks.finished(),
        contexts=contexts,
        absorbed=absorbed,
        compositions=compositions,
        doubted=doubted,
    )


def _with_columns_settled(
    sheet: Sheet, options: ReadOptions, protected: Collection[Any], remarks: Remarks
) -> Sheet:
    """Drop identifiers and missing-value codes, pool rare levels, and join indicators."""
    named = named_columns(sheet.all_names, options, protected)
    sheet = without_nearly_empty(sheet, named, remarks)
    sheet = with_rare_levels_pooled(sheet, named, remarks)
    sheet = steps.without_constants(sheet, remarks)
    if options.adjusts("identifiers"):
        sheet = without_identifiers(sheet, named, remarks)
    if options.adjusts("indicators") and options.intervened is None and options.shifted is None:
        sheet = with_indicators_joined(sheet, protected, remarks)
    sheet = steps.with_codes_as_missing(sheet, options, remarks)
    steps.warn_of_dependent_rows(sheet, options, remarks)
    return sheet


def _with_rows_settled(
    sheet: Sheet, options: ReadOptions, remarks: Remarks
) -> tuple[Sheet, Ints | None]:
    """The rows that are used and, with lags, each one's step in time."""
    if options.lags:
        ordered, time_steps = in_time_order(sheet, options, remarks)
        sheet = missing.with_missing_settled(ordered, options, remarks)
        return sheet, time_steps[np.isin(ordered.places, sheet.places)]
    sheet = missing.with_missing_settled(sheet, options, remarks)
    return steps.with_rows_once(sheet, options, remarks), None


def _announced(remarks: Remarks, sheet: Sheet) -> list[Any]:
    """Give notice of the doubts, and return the columns whose arrows they could turn."""
    names = [field.name for field in sheet.fields]
    alike = defaultdict(list)
    for doubt in remarks.doubts:
        if set(doubt.columns) <= set(names):
            alike[doubt.kind, doubt.taken.meaning, doubt.can_turn_arrows].append(doubt)
    doubted = set()
    for (kind, _, can_turn_arrows), doubts in alike.items():
        columns = [name for doubt in doubts for name in doubt.columns]
        if can_turn_arrows:
            doubted |= set(columns if columns and kind is not Kind.COUNTS else names)
            text = f"{account_of(doubts)} Until then, no arrow that depends on it is decided."
            remarks.warn(kind, text, columns)
        else:
            remarks.note(kind, account_of(doubts), columns)
    return [name for name in names if name in doubted]


def _require_searchable(sheet: Sheet, options: ReadOptions) -> None:
    """Raise if the columns are too many, too empty, or linear functions of one another."""
    width = len(sheet.fields) * (options.lags + 1)
    if width > MAX_COLUMNS:
        raise ValueError(
            f"with their lags the columns are {width:,}, over the limit of {MAX_COLUMNS:,}:"
            " use fewer of either"
        )
    steps.require_enough_values(sheet)
    whole = [f for f in sheet.fields if f.labels is None and not np.isnan(f.values).any()]
    if whole:
        with steps.advising_to_exclude():
            require_independent(np.column_stack([f.values for f in whole]), [f.name for f in whole])
