"""Times as people write them, as steps on a regular grid."""

import re
import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats, Ints
from losam.base.messages import option
from losam.base.notices import Kind, Notices
from losam.tables.options import ReadOptions
from losam.tables.parsing import cells
from losam.tables.sheet import Sheet

TOLERANCE = 0.1  # of a step, for clocks that drift or change to summer time
SECONDS = (("weeks", 604_800), ("days", 86_400), ("hours", 3600), ("minutes", 60), ("seconds", 1))
DAY_AND_MONTH = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b(.*)")
QUARTER = re.compile(r"^(Q[1-4])[- ]?(\d{4})$")
Reading = tuple[Floats, str]  # each label's time, and its unit: months, seconds since 1970, or ""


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
    readings = _readings(sheet, options)
    grids = {
        how: _grid(times[field.values.astype(int)], units, options.lags)
        for how, (times, _) in readings.items()
    }
    how, *rivals = sorted(grids, key=lambda how: grids[how].breaks)
    grid = grids[how]
    ranking, steps, step = grid
    _, unit = readings[how]
    rival = grids[rivals[0]] if rivals else None
    if rival and rival.breaks == grid.breaks and not np.array_equal(ranking, rival.ranking):
        raise ValueError(
            f"the dates in {field.name!r}, such as {field.texts()[0]!r}, could have the day or the"
            f" month first: say which with {option('date_format', '%d/%m/%Y')} or the like"
        )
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
    if unit == "seconds":
        unit, size = next(((u, s) for u, s in SECONDS if step >= s), SECONDS[-1])
        step /= size
    if step == 1:
        unit = unit.removesuffix("s")
    breaks = grid.breaks - len(np.unique(units)) + 1
    notices.note(
        Kind.STEPS,
        f"a step of {field.name!r} is {step:g} {unit}".rstrip()
        + f"{how}; no lag crosses a unit or a missing time step ({breaks:,} found)",
        [field.name],
    )
    return sheet, steps


def clock(sheet: Sheet, options: ReadOptions) -> Reading:
    """Each row's time, NaN if it has none. Of two readings, the one with the fewer gaps."""
    field = sheet.roles["time"]
    blank = [k for k, text in enumerate(field.labels or []) if cells.is_missing(text)]
    timed = ~np.isnan(field.values) & ~np.isin(field.values, blank)
    sheet = replace(sheet, fields=[]).of_rows(timed)

    def breaks(reading: Reading) -> int:
        times, _ = reading
        return _grid(times, np.zeros(len(times)), 0).breaks

    times, unit = min(_readings(sheet, options).values(), key=breaks)
    found = np.full(len(timed), np.nan)
    found[timed] = times[sheet.roles["time"].values.astype(int)]
    return found, unit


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


def _readings(sheet: Sheet, options: ReadOptions) -> dict[str, Reading]:
    """Every way to read all the labels, under the words that tell it from the others."""
    field = sheet.roles["time"]
    labels = field.labels or []
    if options.date_format:
        tries = {"": _dates(labels, options.date_format)}
    elif all(map(cells.is_number, labels)):
        for pattern, form in ((r"(19|20)\d{6}", "%Y%m%d"), (r"(19|20)\d{4}", "%Y%m")):
            if (
                all(re.fullmatch(pattern, text) for text in labels)
                and not (dates := _dates(labels, form)).hasnans
            ):
                return {"": _elapsed(dates)}
        mark = options.decimal or cells.decimal_evidence(labels)[0] or "."
        return {"": (np.array([cells.number(text, mark) for text in labels], float), "")}
    elif all(matches := [DAY_AND_MONTH.fullmatch(text) for text in labels]):
        tries = {
            f", read with the {first} first": (
                _dates(
                    [f"{_year(m[4])}-{m[month]}-{m[4 - month]}{m[5]}" for m in matches if m],
                    "mixed",
                )
                if all(m and int(m[month]) <= 12 for m in matches)
                else None
            )
            for first, month in (("day", 3), ("month", 1))
        }
    elif all(re.fullmatch(r"\d{4}-?W\d\d?", text) for text in labels):
        tries = {"": _dates([text.replace("-", "") + "-1" for text in labels], "%GW%V-%u")}
    elif (
        len(stems := {re.sub(r"\d+$", "", text) for text in labels}) == 1
        and re.fullmatch(r"\D+", stem := stems.pop())
        and all(text != stem and not QUARTER.fullmatch(text) for text in labels)
    ):
        return {"": (np.array([float(text[len(stem) :]) for text in labels]), "")}  # week 1, week 2
    else:
        tries = {
            "": _dates(
                [QUARTER.sub(r"\2\1", text).replace(" Q", "Q") for text in labels],
                "mixed",
            )
        }
    whole = {
        how: _elapsed(dates)
        for how, dates in tries.items()
        if dates is not None and not dates.hasnans
    }
    if not whole:
        bad = next(
            (int(np.argmax(dates.isna())) for dates in tries.values() if dates is not None), 0
        )
        raise ValueError(
            f"column {field.name!r} holds {labels[bad][:40]!r} on"
            f" {sheet.where(np.argmax(field.values == bad))}, which is not a time like the others."
            f" Mend it, or give {option('date_format', '%d/%m/%Y')} or the like"
        )
    return whole


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 69 else 1900)


def _dates(labels: list[str], form: str) -> Any:
    import pandas as pd

    with warnings.catch_warnings(action="ignore"):
        return pd.to_datetime(labels, format=form, errors="coerce", utc=True)


def _elapsed(dates: Any) -> Reading:
    """Months differ in length, so dates that are whole months apart are counted in months."""
    months = (12 * dates.year + dates.month).to_numpy(float)
    if dates.nunique() == len(set(months)) and (np.ptp(dates.day) <= 3 or dates.is_month_end.all()):
        return months, "months"
    return dates.as_unit("us").asi8 / 1e6, "seconds"
