"""Columns with too many levels, or too few values, to be fitted as they are."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.checks import MIN_ROWS
from losam.base.messages import option
from losam.base.notices import Kind
from losam.tables.options import MAX_LEVELS
from losam.tables.sheet import Field, Remarks, Sheet

POOLED = "(all others)"
MIN_KEPT = 0.25  # share of the rows in the commonest levels, under which a column names its rows


def with_rare_levels_pooled(sheet: Sheet, named: Collection[Any], remarks: Remarks) -> Sheet:
    """Return the sheet with at most `MAX_LEVELS` in each category, and no near identifier."""
    fields = []
    identifiers = []
    for field in sheet.fields:
        if not field.labels or field.ordered or len(field.labels) <= MAX_LEVELS:
            fields.append(field)
            continue
        counts = np.bincount(field.values[~np.isnan(field.values)].astype(int))
        kept = np.sort(np.argsort(-counts, kind="stable")[: MAX_LEVELS - 1])
        share = counts[kept].sum() / counts.sum()
        if share < MIN_KEPT and field.name not in named:
            remarks.aside[field.name] = f"nearly an identifier (see {option('unit', field.name)})"
            identifiers.append(field)
            continue
        codes = np.where(np.isin(field.values, kept), kept.searchsorted(field.values), len(kept))
        values = np.where(np.isnan(field.values), np.nan, codes)
        fields.append(Field(field.name, values, [*(field.labels[k] for k in kept), POOLED]))
        remarks.note(
            Kind.POOLED,
            f"pooled the {len(counts) - len(kept):,} rarest levels of {field.name!r}, which hold"
            f" {1 - share:.0%} of its rows",
            [field.name],
        )
    return replace(sheet, fields=fields).with_identifiers(identifiers)


def without_nearly_empty(sheet: Sheet, named: Collection[Any], remarks: Remarks) -> Sheet:
    """The sheet without the columns that have too few values for any fit."""
    scarce = [
        field.name
        for field in sheet.fields
        if np.sum(~np.isnan(field.values)) < MIN_ROWS and field.name not in named
    ]
    remarks.aside.update(dict.fromkeys(scarce, f"under {MIN_ROWS} values"))
    return sheet.without(scarce)
