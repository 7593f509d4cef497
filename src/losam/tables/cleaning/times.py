"""The rows' times, as steps on a regular grid."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.tables.options import ReadOptions
from losam.tables.parsing import cells
from losam.tables.parsing.time_labels import Times, time_readings
from losam.tables.sheet import Field, Sheet

TOLERANCE = 0.1  # of a step, for clocks that drift or change to summer time
SECONDS = (("weeks", 604_800), ("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1))


class Grid(NamedTuple):
    """Rows laid out on regular steps of time."""

    ranking: Ints  # the rows, by unit and then by time
    steps: Ints  # of each row in that order
    step: float  # its length: the commonest interval

    @property
    def breaks(self) -> int:
        """How often a row is not the step after the one before it."""
        return int(np.sum(np.diff(self.steps) != 1))


def in_time_order(sheet: Sheet, options: ReadOptions, notices: Notices) -> tuple[Sheet, Ints]:
    """Sort by unit and time, with steps that differ by k only where rows are k steps apart."""
    if "time" in sheet.roles:  # a row with no time and no value, such as one of dashes for units
        sheet = sheet.of_rows(
            ~np.isnan(sheet.roles["time"].values) | ~np.isnan(sheet.matrix()).all(axis=1)
        )
    for role in sorted({"time", "unit"} & sheet.roles.keys()):
        field = sheet.roles[role]
        blank = np.isnan(field.values)
        if role == "time":
            blank |= np.isin(
                field.values,
                [k for k, text in enumerate(field.labels or []) if cells.is_missing(text)],
            )
        if blank.any():
            raise ValueError(
                f"column {field.name!r} gives no {role} on {sheet.where(blank)}: fill it in, or"
                " remove the row"
            )
    units = sheet.roles["unit"].values if "unit" in sheet.roles else np.zeros(len(sheet.places))
    if "time" not in sheet.roles:
        ranking = np.argsort(units, kind="stable")
        notices.note(
            Kind.STEPS, f"with no {option('time')}, each row is taken to be one step after the last"
        )
        new = np.r_[0, np.diff(units[ranking]) != 0]
        return sheet.of_rows(ranking), np.cumsum(1 + new * options.lags)

    field = sheet.roles["time"]
    readings = time_readings(sheet, options)
    grids = {
        how: _grid(times[field.values.astype(int)], units, options.lags)
        for how, (times, _) in readings.items()
    }
    how = _likeliest(readings, grids, field)
    grid = grids[how]
    ranking, steps, step = grid
    _, unit = readings[how]
    sheet = sheet.of_rows(ranking)
    repeated = np.flatnonzero(np.diff(steps) == 0)
    if len(repeated):
        k = repeated[0]
        advice = (
            "keep one of the rows"
            if "unit" in sheet.roles
            else f"if the rows are of several units, name their column with {option('unit')}"
        )
        raise ValueError(
            f"the time {sheet.roles['time'].texts()[k]!r} is repeated in {field.name!r}, on"
            f" {sheet.where([k, k + 1])}: {advice}"
        )
    breaks = grid.breaks - len(np.unique(units)) + 1
    notices.note(
        Kind.STEPS,
        f"a step of {field.name!r} is {step_text(step, unit)}"
        f"{how}; no lag crosses a unit or a missing time step ({breaks:,} found)",
        [field.name],
    )
    return sheet, steps


def clock(sheet: Sheet, options: ReadOptions) -> Times:
    """Each row's time, NaN if it has none. Of two readings, the one with the fewer gaps."""
    field = sheet.roles["time"]
    blank = [k for k, text in enumerate(field.labels or []) if cells.is_missing(text)]
    timed = ~np.isnan(field.values) & ~np.isin(field.values, blank)
    sheet = replace(sheet, fields=[]).of_rows(timed)
    readings = time_readings(sheet, options)
    grids = {
        how: _grid(np.unique(times), 0 * np.unique(times), 0)
        for how, (times, _) in readings.items()
    }
    times, unit = readings[_likeliest(readings, grids, field)]
    found = np.full(len(timed), np.nan)
    found[timed] = times[sheet.roles["time"].values.astype(int)]
    return found, unit


def step_text(step: float, unit: str) -> str:
    """Return an interval in words, such as "2 weeks"."""
    if unit == "seconds":
        unit, size = next(((u, s) for u, s in SECONDS if step >= s), SECONDS[-1])
        step /= size
    return f"{step:g} {unit.removesuffix('s') if step == 1 else unit}".rstrip()


def _likeliest(readings: dict[str, Times], grids: dict[str, Grid], field: Field) -> str:
    """Return the reading with the fewest gaps. Raise if one as good gives another order."""
    how, *rivals = sorted(grids, key=lambda how: grids[how].breaks)
    for rival in (rival for rival in rivals if grids[rival].breaks == grids[how].breaks):
        first, second = (np.argsort(readings[way][0], kind="stable") for way in (how, rival))
        if not np.array_equal(first, second):
            raise ValueError(
                f"the dates in {field.name!r}, such as {field.texts()[0]!r}, could be {how[2:]} or"
                f" {rival[2:]}: say which with {option('date_format', '%d/%m/%Y')} or the like"
            )
    return how


def _grid(times: Floats, units: Floats, lags: int) -> Grid:
    """The grid of these times. A gap, or a new unit, is a move that no lag can span."""
    ranking = np.lexsort([times, units])
    intervals = np.diff(times[ranking])
    same = np.diff(units[ranking]) == 0
    real = np.sort(intervals[same & (intervals > 0)])
    near = np.searchsorted(real, real * (1 + TOLERANCE), "right") - np.arange(len(real))
    step = float(real[near.argmax() + near.max() // 2]) if len(real) else 1.0
    whole = np.round(intervals / step)
    regular = (
        same & (np.abs(intervals / step - whole) <= TOLERANCE) & ((whole > 0) | (intervals == 0))
    )
    moves = np.where(regular & (whole <= 1), whole, max(lags + 1, 2))
    return Grid(ranking, np.r_[0, np.cumsum(moves)].astype(np.int64), step)
