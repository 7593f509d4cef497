"""The table that an effect is estimated on. Its columns may determine one another."""

from collections.abc import Collection
from typing import Any

import numpy as np

from losam.base.checks import MIN_ROWS, require_rows
from losam.base.messages import option
from losam.tables import steps
from losam.tables.cleaning import missing
from losam.tables.cleaning.filled import warn_of_imputation
from losam.tables.cleaning.identifiers import without_identifiers
from losam.tables.cleaning.indicators import with_indicators_joined
from losam.tables.cleaning.irregular import without_irregular
from losam.tables.cleaning.levels import with_rare_levels_pooled, without_nearly_empty
from losam.tables.cleaning.repeats import without_repeats
from losam.tables.options import NOT_FOR_EFFECTS, ReadOptions
from losam.tables.parsing.choosing import named_columns
from losam.tables.parsing.reading import read
from losam.tables.table import Table


def table_for_effect(data: Any, options: ReadOptions, protected: Collection[Any]) -> Table:
    """The table. `protected` columns are never joined or set aside on a guess."""
    for name in NOT_FOR_EFFECTS:
        if getattr(options, name) != getattr(ReadOptions, name):
            raise ValueError(
                f"effect cannot honour {option(name)}: it compares rows that were only observed,"
                f" each at one time. Name a numeric time or earlier values in {option('before')},"
                f" and repeated units in {option('unit')}"
            )
    reading = read(data, options)
    remarks = reading.remarks
    named = named_columns(reading.sheet.all_names, options, protected)
    sheet = without_irregular(reading.sheet, reading.irregular, named, remarks)
    steps.refuse_matrix(sheet)
    sheet = steps.as_cases(steps.without_totals(sheet, remarks), options, remarks)
    had_gaps = any(np.isnan(field.values).any() for field in sheet.fields)
    if len(sheet.places) >= MIN_ROWS:
        sheet = without_nearly_empty(sheet, named, remarks)
        sheet, identifiers = with_rare_levels_pooled(sheet, named, remarks)
        sheet = steps.without_constants(sheet, remarks)
        if options.adjusts("identifiers"):
            sheet, numberings = without_identifiers(sheet, named, remarks)
            identifiers += numberings
        if options.adjusts("indicators"):
            sheet = with_indicators_joined(sheet, protected, remarks)
        sheet = steps.with_codes_as_gaps(sheet, options, remarks)
        steps.warn_of_dependent_rows(sheet, identifiers, options, remarks)
    sheet = missing.with_gaps_settled(sheet, options, remarks)
    if options.adjusts("repeats") and options.counts is None:
        sheet = without_repeats(sheet, remarks)
    require_rows(len(sheet.places), len(sheet.fields), wide=True)
    sheet = steps.without_constants(sheet, remarks)
    steps.require_enough_values(sheet)
    steps.note_categories(sheet, remarks)
    if "unit" in sheet.roles:
        sheet = steps.in_fixed_order(sheet)
    if options.counts is None:
        warn_of_imputation(sheet, remarks)
    values = sheet.matrix()
    unset = np.zeros(values.shape, np.int64)
    return Table(
        sheet,
        values,
        unset,
        unset,
        None,
        had_gaps,
        reading.form,
        reading.checksum,
        remarks.finished(),
    )
