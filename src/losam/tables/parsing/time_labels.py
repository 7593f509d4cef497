"""Times as people write them: dates, quarters, fiscal years, numbered waves, pre and post."""

import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import option
from losam.tables.options import ReadOptions
from losam.tables.parsing import cells
from losam.tables.sheet import Sheet

Times = tuple[Floats, str]  # each label's time, and its unit: months, seconds since 1970, or ""
DAY_AND_MONTH = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b(.*)")
MONTH_AND_NUMBER = re.compile(rf"(?i)({cells.MONTH})[-/ ']*(\d\d?)|(\d\d?)[-/ ]*({cells.MONTH})")
PART_OF_YEAR = re.compile(
    r"(?i)(?:(\d{4}|\d\d)[-/ :]?([mqh])(\d\d?)|([qh])([1-4])[-/ ']*(\d{4}|\d\d))"
)
FISCAL_YEAR = re.compile(r"(?i)(?:[fas]y ?)?(\d{4}|\d\d)[-/–](\d{4}|\d\d)")
NUMBERED = re.compile(r"(\D*?)([-+−]?)(\d+)(\D*)")
YEAR_STEM = re.compile(r"(?i)([facs]y|yr|year)?[ ']*")
MONTHS_IN = {"m": 1, "q": 3, "h": 6}
STAGES = {"pre": 0, "before": 0, "baseline": 0, "during": 1, "mid": 1, "midline": 1}
STAGES |= {"post": 2, "after": 2, "endline": 2, "followup": 3}


def time_readings(sheet: Sheet, options: ReadOptions) -> dict[str, Times]:
    """Return every way to read all the labels, under the words that tell it from the others."""
    field = sheet.roles["time"]
    labels = field.labels or []
    tries = _tries(labels, field.name, options)
    readings = {how: times for how, times in tries.items() if not np.isnan(times[0]).any()}
    if field.ordered:  # the source's own order holds, whatever the labels seem to say
        rising = {how: times for how, times in readings.items() if np.all(np.diff(times[0]) > 0)}
        return rising or {"": (np.arange(len(labels), dtype=float), "")}
    if not readings:
        bad = next((int(np.isnan(times).argmax()) for times, _ in tries.values()), 0)
        raise ValueError(
            f"column {field.name!r} holds {labels[bad][:40]!r} on"
            f" {sheet.where(np.argmax(field.values == bad))}, which is not a time like the others."
            f" Write the periods as numbers, or for dates give {option('date_format', '%d/%m/%Y')}"
            " or the like"
        )
    return readings


def _tries(labels: list[str], name: Any, options: ReadOptions) -> dict[str, Times]:
    """Return the readings of the first form that all the labels have. A bad label's time is NaN."""

    def matches(pattern: re.Pattern[str]) -> list[Any]:
        found = list(map(pattern.fullmatch, labels))
        return found if all(found) else []

    if options.date_format:
        return {"": _dates(labels, options.date_format)}
    if all(map(cells.is_number, labels)):
        return {"": _numbers(labels, name, options)}
    if found := matches(DAY_AND_MONTH):
        years = _full_years([int(m[4]) for m in found])
        return {
            f", read with the {first} first": _dates(
                [
                    f"{year}-{m[month]}-{m[4 - month]}{m[5]}"
                    for year, m in zip(years, found, strict=True)
                ],
                "mixed",
            )
            for first, month in (("day", 3), ("month", 1))
            if all(int(m[month]) <= 12 for m in found)
        }
    if found := matches(MONTH_AND_NUMBER):
        months, numbers = [(m[1] or m[4])[:3] for m in found], [int(m[2] or m[3]) for m in found]
        of_years = _dates(list(map("{} {}".format, months, _full_years(numbers))), "%b %Y")
        days = _dates(list(map("{} {} 2000".format, months, numbers)), "%b %d %Y")
        tries = {", read as months and years": of_years}
        return tries if days[1] == "months" else tries | {", read as days of one year": days}
    if found := matches(PART_OF_YEAR):
        years = _full_years([int(m[1] or m[6]) for m in found])
        starts = [MONTHS_IN[(m[2] or m[4]).lower()] * (int(m[3] or m[5]) - 1) + 1 for m in found]
        return {"": _dates(list(map("{}-{}".format, years, starts)), "%Y-%m")}
    if (found := matches(FISCAL_YEAR)) and all((int(m[2]) - int(m[1])) % 100 == 1 for m in found):
        return {"": (np.array(_full_years([int(m[1]) for m in found]), float), "")}
    if matches(re.compile(r"(?i)\d{4}-?W\d\d?")):
        return {"": _dates([text.upper().replace("-", "") + "-1" for text in labels], "%GW%V-%u")}
    readers: list[Callable[[list[str]], Floats | None]] = [_stages, _numbered]
    for reader in readers:
        if (times := reader(labels)) is not None:
            return {"": (times, "")}
    return {"": _dates(labels, "mixed")}


def _numbers(labels: list[str], name: Any, options: ReadOptions) -> Times:
    for pattern, form in ((r"(19|20)\d{6}", "%Y%m%d"), (r"(19|20)\d{4}", "%Y%m")):
        if all(re.fullmatch(pattern, text) for text in labels):
            times = _dates(labels, form)
            if not np.isnan(times[0]).any():
                return times
    parts = {m[1] for text in labels if (m := re.fullmatch(r"(?:19|20)\d\d[.,](\d\d?)", text))}
    if parts >= {"1", "10"} or (parts >= {"9", "11"} and "09" not in parts):
        raise ValueError(
            f"in {name!r}, a time like {labels[0].partition('.')[0]}.1 could be January or October:"
            " write the year and the month as in 2019-01"
        )
    mark = options.decimal or cells.decimal_evidence(labels)[0] or "."
    numbers = np.array([cells.number(text, mark) for text in labels], float)
    return (_across_century(numbers) if {0, 99} <= set(numbers) else numbers), ""


def _stages(labels: list[str]) -> Floats | None:
    """Read labels such as pre and post, or Pre-test and Post-test."""
    words = [
        re.sub(r"\W|_|test|treatment|intervention|period", "", text.lower()) for text in labels
    ]
    if not set(words) <= STAGES.keys():
        return None
    return 1.0 * np.unique([STAGES[word] for word in words], return_inverse=True)[1]


def _numbered(labels: list[str]) -> Floats | None:
    """Read labels such as wave 2, Week -1, FY95 or 6 months. A baseline beside them is 0."""
    parts = [NUMBERED.fullmatch(text) for text in labels if text.lower() != "baseline"]
    found = [m for m in parts if m]
    if (
        len(found) < len(parts)
        or len({(m[1].strip().lower(), m[4].lower().rstrip("s")) for m in found}) != 1
    ):
        return None
    is_hyphen = all(m[2] == "-" and not m[1].endswith(" ") for m in found)  # as in wave-1
    signed = {m[0]: int(m[3]) * (-1 if m[2] in ("-", "−") and not is_hyphen else 1) for m in found}
    if len(found) < len(labels) and min(signed.values()) <= 0:
        return None
    numbers = np.array([signed.get(text, 0) for text in labels], float)
    return (
        _across_century(numbers)
        if YEAR_STEM.fullmatch(found[0][1]) and not found[0][4]
        else numbers
    )


def _across_century(numbers: Floats) -> Floats:
    """Return two-digit years in their order: 95 comes before 06, if half a century lies between."""
    distinct = np.unique(numbers)
    gaps = np.diff(distinct)
    if distinct[0] < 0 or distinct[-1] > 99 or gaps.max(initial=0) <= 50:
        return numbers
    return np.where(numbers <= distinct[gaps.argmax()], numbers + 100, numbers)


def _full_years(years: list[int]) -> list[int]:
    short = _across_century(np.array([year for year in years if year < 100] or [0], float))
    century = 1900 if short.max() >= 69 else 2000
    full = iter(short.astype(int) + century)
    return [year if year >= 100 else int(next(full)) for year in years]


def _dates(labels: list[str], form: str) -> Times:
    """Months differ in length, so dates that are whole months apart are counted in months."""
    import pandas as pd

    with warnings.catch_warnings(action="ignore"):
        dates = pd.to_datetime(labels, format=form, errors="coerce", utc=True)
    months = (12 * dates.year + dates.month).to_numpy(float)
    if dates.hasnans:
        return months, "months"
    if dates.nunique() == len(set(months)) and (np.ptp(dates.day) <= 3 or dates.is_month_end.all()):
        return months, "months"
    return dates.as_unit("us").asi8 / 1e6, "seconds"
