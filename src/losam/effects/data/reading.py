"""The table that an effect is estimated on: it keeps whatever might be a confounder.

Every level of a category stays, dates become numbers, and columns may determine one another.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc

from losam.base.arrays import Floats, standardise
from losam.base.checks import MIN_ROWS, MIN_SHOWN_ROWS, require_rows
from losam.base.messages import listing, option
from losam.base.notices import Kind
from losam.effects.data.blanks import blank_times
from losam.effects.data.design_columns import with_clusters, with_describing_columns
from losam.effects.data.request import Request
from losam.effects.data.start_stop import one_row_a_subject
from losam.effects.data.text_columns import as_days, as_numbers
from losam.effects.diagnosis import Obstacle
from losam.effects.tuning import ALPHA_RANK_PREDICTS
from losam.tables import steps
from losam.tables.cleaning import missing
from losam.tables.cleaning.identifiers import without_identifiers
from losam.tables.cleaning.indicators import with_indicators_joined
from losam.tables.cleaning.levels import without_nearly_empty
from losam.tables.doubts import Doubt
from losam.tables.options import MAX_LEVELS, ReadOptions
from losam.tables.parsing.choosing import named_columns, split_names
from losam.tables.parsing.reading import Reading, read
from losam.tables.parsing.unusable import UnusableColumns
from losam.tables.sheet import Field, Remarks, Sheet
from losam.tables.table import Table

MIN_TIED_FRACTION = 0.5  # of the rows sharing their label: with fewer, it is an identifier


class Source(NamedTuple):
    """A table, and how some of its columns of text became numbers."""

    table: Table
    dates: set[Any]  # in days
    worded: set[Any]  # their NaNs stand for words, and are not missing values
    rows: int  # that were read
    doubts: list[Doubt]
    obstacles: list[Obstacle]  # to any estimate
    reread: Callable[[ReadOptions], "Source"]  # the same data, with other options


def read_source(data: Any, request: Request, protected: Collection[Any]) -> Source:
    """Read and clean the data of this request. No `protected` column goes on a guess.

    The data may be read several times, so a pipe must have been made `rereadable`.
    """
    ends = request.cause, request.outcome
    describing = list(request.describing.values())
    options = _reading_too(request.reading, describing, request.grouping)
    options = _with_cluster_columns(options, request.cluster)
    with_counters = replace(options, keep=[*options.keep, "identifiers"])  # they are judged below
    reading, odd = _read_with_odd_columns(data, with_counters, request.before, [*ends, *describing])
    rows = len(reading.sheet.places)
    steps.require_units(reading.sheet)
    obstacles = list(blank_times(reading.sheet, request.cause))
    sheet = steps.with_one_spelling(reading.sheet, options, reading.remarks)
    sheet = with_describing_columns(sheet, request.describing, options, reading.remarks)
    if request.duration is not None:
        reading.remarks.may_be_constant.add(request.outcome)
        sheet = one_row_a_subject(sheet, request, reading.remarks, obstacles)
    sheet = with_clusters(sheet, request, protected)
    reading = reading._replace(sheet=sheet)
    remarks = reading.remarks
    named = named_columns(reading.sheet.all_names, options, protected)
    sheet, dates, worded = _with_text_settled(
        reading, odd, options, ends, named, split_names(request.before, sheet.all_names)
    )
    steps.refuse_matrix(sheet)
    sheet = steps.as_cases(steps.without_totals(sheet, remarks), options, remarks)
    had_gaps = any(np.isnan(field.values).any() for field in sheet.fields)
    if len(sheet.places) >= MIN_ROWS:
        sheet = steps.without_constants(without_nearly_empty(sheet, named, remarks), remarks)
        if options.adjusts("identifiers"):
            kept = {*named, *dates}
            sheet = without_identifiers(
                sheet, kept, remarks, lambda f: _may_confound(f, sheet, ends)
            )
        if options.adjusts("indicators"):
            sheet = with_indicators_joined(sheet, protected, remarks)
        sheet = steps.with_codes_as_missing(sheet, options, remarks)
        steps.warn_of_dependent_rows(sheet, options, remarks)
    sheet = missing.with_missing_settled(sheet, options, remarks)
    sheet = steps.with_rows_once(sheet, options, remarks)
    require_rows(len(sheet.places), len(sheet.fields), wide=True)
    sheet = steps.without_constants(sheet, remarks)
    steps.note_categories(sheet, remarks)
    steps.doubt_imputed_values(sheet, options, remarks)
    values = sheet.matrix()
    unset = np.broadcast_to(0, values.shape)
    form, checksum = reading.form, reading.checksum
    table = Table(sheet, values, unset, unset, None, had_gaps, form, checksum, remarks.finished())

    def reread(changed: ReadOptions) -> Source:
        return read_source(data, replace(request, reading=changed), protected)

    return Source(table, dates, worded, rows, remarks.doubts, obstacles, reread)


def _may_confound(field: Field, sheet: Sheet, ends: Sequence[Any]) -> bool:
    """Return whether a numbering names groups, or is a rank that predicts both of the `ends`.

    One that follows the order of another column only shows how the rows were sorted.
    """
    if _repeats(field):
        return True
    columns = {other.name: other.values for other in sheet.fields if other is not field}
    if not columns.keys() >= set(ends):
        return False
    order = np.argsort(field.values, kind="stable")
    t, y, rank = (x[order] for x in (*map(columns.__getitem__, ends), field.values))
    known = ~np.isnan(t + y + rank)
    position = np.linspace(-1, 1, known.sum())
    shapes = standardise(np.column_stack([position, position**2]))
    t, y = standardise(np.column_stack([t, y])[known]).T
    for target in (t, standardise(y - t * np.mean(t * y))):
        if chdtrc(2, np.sum((target @ shapes) ** 2) / len(target)) > ALPHA_RANK_PREDICTS:
            return False
    return not any(_is_in_runs(values[order]) for values in columns.values())


def _is_in_runs(values: Floats) -> bool:
    """Return whether the values are sorted, or each of a few comes in one block."""
    values = values[~np.isnan(values)]
    moves, distinct = np.diff(values), len(np.unique(values))
    in_blocks = np.count_nonzero(moves) < distinct <= len(values) / 2
    return bool(in_blocks or np.all(moves >= 0) or np.all(moves <= 0))


def _reading_too(options: ReadOptions, describing: list[Any], grouping: list[Any]) -> ReadOptions:
    """Return the options, so that these columns are read whichever others were chosen."""
    return replace(
        options,
        columns=[*options.columns, *describing, *grouping] if len(options.columns) else (),
        exclude=[name for name in options.exclude if name not in describing],
    )


def _with_cluster_columns(options: ReadOptions, cluster: Sequence[Any]) -> ReadOptions:
    """Return the options, so that these columns are read as labels."""
    options = _reading_too(options, list(cluster), [])
    return replace(options, categorical=[*options.categorical, *cluster])


def _read_with_odd_columns(
    data: Any, options: ReadOptions, needed: Sequence[Any], ends: Collection[Any]
) -> tuple[Reading, dict[Any, UnusableColumns]]:
    """Read each column that is not all numbers as text, and return its fault too."""
    odd: dict[Any, UnusableColumns] = {}
    while True:
        try:
            return read(
                data, replace(options, categorical=[*options.categorical, *odd]), needed
            ), odd
        except UnusableColumns as error:
            if any(name in ends or name in odd for name in error.names):
                raise
            odd |= dict.fromkeys(error.names, error)


def _with_text_settled(
    reading: Reading,
    odd: dict[Any, UnusableColumns],
    options: ReadOptions,
    ends: Collection[Any],
    named: Collection[Any],
    adjusted: Collection[Any],
) -> tuple[Sheet, set[Any], set[Any]]:
    """Return the sheet with text as dates, numbers or categories, and the first two's names."""
    remarks = reading.remarks
    fields = []
    identifiers = []
    dates = set()
    worded = set()
    for field in reading.sheet.fields:
        name = field.name
        irregular = reading.irregular.get(name)
        if irregular and irregular.dates:
            if name in ends:
                raise ValueError(f"column {name!r} holds dates, so it is no cause or outcome")
            try:
                fields.append(as_days(field, reading.sheet, options))
                dates.add(name)
                remarks.note(Kind.UNITS, f"{name!r} was read as dates", [name])
            except ValueError:
                if name in named:
                    raise
                remarks.aside[name] = "dates or times that could not all be read"
        elif name in odd and (numbers := as_numbers(field, options)):
            fields.append(numbers)
            worded.add(name)
            _note_words(field, numbers, remarks)
        elif name in odd and len(field.labels or ()) > MAX_LEVELS:
            raise odd[name]
        elif irregular and not _repeats(field) and name not in adjusted:
            remarks.aside[name] = "an identifier or free text"
            identifiers.append(field)
        else:
            fields.append(field)
            if name in odd:
                text = f"{name!r} is not all numbers of one kind, so it is used as a category"
                remarks.note(Kind.CATEGORIES, text, [name])
    if not fields:
        raise ValueError(f"no column is left to use: {remarks.aside_note()}")
    return replace(reading.sheet, fields=fields).with_identifiers(identifiers), dates, worded


def _note_words(text: Field, numbers: Field, remarks: Remarks) -> None:
    cells = text.texts()[np.isnan(numbers.values) & ~np.isnan(text.values)]
    words = [word for word, count in Counter(cells).most_common(3) if count >= MIN_SHOWN_ROWS]
    remarks.note(
        Kind.CATEGORIES,
        f"{text.name!r} has words among its numbers ({listing(map(repr, words)) or 'rare ones'})."
        " Their rows are used as a category of their own, and the rest as numbers. If a word marks"
        f" a missing value, give {option('missing', words[:1] or ['WORD'])}",
        [text.name],
    )


def _repeats(field: Field) -> bool:
    """Whether most rows share their value with another, so that it names groups and not rows."""
    counts = np.unique(field.values[~np.isnan(field.values)], return_counts=True)[1]
    return bool(counts[counts > 1].sum() >= MIN_TIED_FRACTION * counts.sum())
