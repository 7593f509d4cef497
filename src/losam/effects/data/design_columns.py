"""The columns that describe the design: sampling weights, durations and a panel's periods."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import counted, option, unknown
from losam.base.notices import Kind
from losam.effects.data.request import Request
from losam.effects.nuisance.fixed_effects import is_constant_within
from losam.tables.cleaning.times import TOLERANCE, clock, step_text
from losam.tables.options import ReadOptions
from losam.tables.parsing.choosing import split_names
from losam.tables.sheet import Field, Remarks, Sheet


def with_describing_columns(
    sheet: Sheet, named: dict[str, Any], options: ReadOptions, remarks: Remarks
) -> Sheet:
    """Return the sheet with the `named` columns among its roles, safe from cleaning."""
    for role, name in named.items():
        field = _numbers_from_zero(sheet, role, name)
        sheet = replace(sheet.without([name]), roles=sheet.roles | {role: field})
    if "weights" in named:
        sheet = _weighted_rows(sheet, options, remarks)
    if "time" in sheet.roles:
        sheet = _with_steps(sheet, options, remarks)
    return sheet


def with_clusters(sheet: Sheet, request: Request, protected: Collection[Any]) -> Sheet:
    """Return the sheet with the combinations of the `cluster` columns as a role.

    Such a column stays a variable only if it is named, or if all others are adjusted for and the
    treatment varies within it.
    """
    columns = {field.name: field for field in (*sheet.fields, *sheet.roles.values())}
    names = split_names(request.cluster, sheet.all_names)
    if not names:
        return sheet
    for name in names:
        if name not in columns or name in (request.cause, request.outcome):
            raise ValueError(f"column {name!r} cannot be used for {option('cluster')}")
    values = np.array([columns[name].values for name in names])
    missing = np.isnan(values).any(axis=0)
    if missing.any():
        name = names[np.isnan(values).any(axis=1).argmax()]
        raise ValueError(
            f"column {name!r}, given for {option('cluster')}, is blank on {sheet.where(missing)}:"
            " fill it in, or remove those rows"
        )
    combinations = np.unique(values, axis=1, return_inverse=True)[1].ravel()
    adjustable = (
        request.others == "before" and "time" not in sheet.roles and request.cause in columns
    )
    dropped = [
        name
        for name in names
        if name not in protected
        and not (
            adjustable
            and not is_constant_within(columns[request.cause].values, columns[name].values)
        )
    ]
    role = Field(tuple(names), 1.0 * combinations)
    return replace(sheet.without(dropped), roles=sheet.roles | {"cluster": role})


def _numbers_from_zero(sheet: Sheet, role: str, name: Any) -> Field:
    fields = {field.name: field for field in sheet.fields}
    if name not in sheet.all_names:
        raise unknown("column", name, sheet.all_names)
    if name not in fields or fields[name].labels is not None:
        raise ValueError(f"column {name!r}, given for {option(role)}, must be read as numbers")
    values = fields[name].values
    wrong = (values < 0) | np.isinf(values)
    if wrong.any():
        row = wrong.argmax()
        raise ValueError(
            f"column {name!r}, given for {option(role)}, holds {values[row]:g} on"
            f" {sheet.where(row)}, but takes only finite numbers from 0"
        )
    return fields[name]


def _weighted_rows(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """Return the sheet without its rows of weight 0."""
    field = sheet.roles["weights"]
    missing = np.isnan(field.values)
    if missing.any() and not options.drop_missing:
        raise ValueError(
            f"column {field.name!r} gives no weight on {sheet.where(missing)}. Write 0 for a row"
            f" that represents no one, or drop incomplete rows with {option('drop_missing', True)}"
        )
    kept = field.values > 0
    if not kept.any():
        raise ValueError(f"no weight in {field.name!r} is above 0")
    if not kept.all():
        rows = counted(int(np.sum(~kept)), "row")
        remarks.note(Kind.DROPPED, f"left out {rows} of no weight in {field.name!r}", [field.name])
    return sheet.of_rows(kept)


def _with_steps(sheet: Sheet, options: ReadOptions, remarks: Remarks) -> Sheet:
    """Return the sheet with a panel's times as whole periods from the first."""
    times, unit = clock(sheet, options)
    placed = ~np.isnan(times + sheet.roles["unit"].values)
    names = [sheet.roles["unit"].name, sheet.roles["time"].name]
    if not placed.all():
        remarks.warn(
            Kind.DROPPED,
            f"Left out {sheet.where(~placed)}, where {names[0]!r} or {names[1]!r} is missing.",
            names,
        )
    sheet = sheet.of_rows(placed)
    times, written = times[placed], sheet.roles["time"]
    first, last = written.texts()[[times.argmin(), times.argmax()]]
    intervals = np.diff(np.unique(times))
    step = step_text(intervals.min(initial=np.inf), unit)
    if not _are_regular(intervals):
        step = f"at least {step}"
    text = (
        f"{names[1]!r} runs from {first} to {last}, in {len(intervals) + 1:,} periods {step} apart"
    )
    remarks.detail(Kind.STEPS, text, names[1:])
    return replace(
        sheet, roles=sheet.roles | {"time": Field(names[1], _steps(times)), "written time": written}
    )


def _steps(times: Floats) -> Floats:
    """Regular times keep their spacing, so one that no row has is a step too. Others are ranked."""
    distinct, which = np.unique(times, return_inverse=True)
    intervals = np.diff(distinct)
    moves = intervals / intervals.min(initial=np.inf)
    return np.r_[0, np.cumsum(moves.round() if _are_regular(intervals) else np.ones(len(moves)))][
        which
    ]


def _are_regular(intervals: Floats) -> bool:
    moves = intervals / intervals.min(initial=np.inf)
    return bool(
        np.all(np.abs(moves - moves.round()) < TOLERANCE) and np.sum(moves > 1.5) < len(moves) / 2
    )
