"""The user's question, checked against their table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.checks import MIN_ROWS
from losam.base.messages import listing, option, require_choice, unknown
from losam.tables.parsing import cells
from losam.tables.sheet import Field
from losam.tables.table import YES_NO, Table

LEAST_AT_LEVEL = 10  # rows
SHOWN_LEVELS, SHOWN_DOSES = 8, 41  # at which the mean outcome is drawn
TRUTH = {word: truth for pair in YES_NO for truth, word in enumerate(pair)}


@dataclass(frozen=True)
class Question:
    """What setting one column does to another. Columns go by their place in the table."""

    cause: int
    outcome: int
    change: tuple[float, float]  # values, or positions among the cause's labels
    among_treated: bool
    has_levels: bool  # the cause is a category, or takes two values
    shown: Floats  # the values at which the outcome is drawn


def question_of(table: Table, cause: Any, outcome: Any, change: Any, among: str) -> Question:
    """The question. Raise, naming the column or level, if the table cannot answer it."""
    require_choice(f"value of {option('among')}", among, ("all", "treated"))
    i, j = (place_of(table, name) for name in (cause, outcome))
    if i == j:
        raise ValueError(f"the cause and the outcome are both {cause!r}")
    field, result = table.sheet.fields[i], table.sheet.fields[j]
    if result.nominal:
        raise ValueError(
            f"the outcome {outcome!r} is a category with {len(result.labels or ())} levels, which"
            " has no mean. Ask about a yes/no column for one of its levels"
        )
    both = ~np.isnan(field.values) & ~np.isnan(result.values)
    values, counts = np.unique(t := field.values[both], return_counts=True)
    if len(t) < MIN_ROWS or len(values) < 2 or not np.ptp(result.values[both]):
        raise ValueError(
            f"{len(t)} rows have both {cause!r} and {outcome!r}: at least {MIN_ROWS} are needed, in"
            " which both vary"
        )
    has_levels = bool(field.labels) or len(values) == 2
    if among == "treated" and len(values) > 2:
        raise ValueError(
            f"{option('among', 'treated')} is for a cause with two values, and {cause!r} has"
            f" {len(values):,}"
        )
    commonest = np.argsort(-counts, kind="stable")
    if change is not None:
        ends = _given_change(field, values if has_levels else None, change)
    elif has_levels:
        ends = (values if len(values) == 2 else values[commonest[:2]]).tolist()
    else:
        ends = _quartiles(t)
    if not has_levels:
        low, high = np.quantile(t, [0.02, 0.98])
        shown = np.linspace(min(low, *ends), max(high, *ends), SHOWN_DOSES)
        return Question(i, j, (ends[0], ends[1]), False, False, shown)
    for end in ends:
        if (count := np.sum(t == end)) < LEAST_AT_LEVEL:
            raise ValueError(
                f"only {count} rows have {value_text(field, end)} in {cause!r} and a known outcome,"
                f" where {LEAST_AT_LEVEL} are needed"
            )
    shown = values[commonest[:SHOWN_LEVELS]][counts[commonest[:SHOWN_LEVELS]] >= LEAST_AT_LEVEL]
    return Question(i, j, (ends[0], ends[1]), among == "treated", True, np.union1d(shown, ends))


def place_of(table: Table, name: Any) -> int:
    """A column's place. Raise, with the reason, if it is not among the table's variables."""
    if name in table.names:
        return table.names.index(name)
    if name in table.sheet.all_names:
        why = table.notices.about(name).notes or ["another option names it"]
        raise ValueError(f"column {name!r} cannot be used: {why[0]}")
    raise unknown("column", name, table.names)


def value_text(field: Field, value: float) -> str:
    """A value of the column as its owner would write it."""
    if field.labels:
        return field.labels[int(value)]
    spread = np.nanstd(field.values)
    places = 2 - int(np.floor(np.log10(spread))) if spread else 0
    return f"{round(value, max(places, 0)) + 0.0:.12g} {field.unit}".strip()


def _quartiles(t: Floats) -> Sequence[float]:
    """Where they are one value, as with many zeros: that value, and the median of the others."""
    low, high = np.quantile(t, [0.25, 0.75], method="nearest" if not np.any(t % 1) else "linear")
    if low < high:
        return low, high
    others = t[t > low] if np.any(t > low) else t[t < low]
    return sorted([low, np.quantile(others, 0.5, method="nearest")])


def _given_change(field: Field, levels: Floats | None, change: Any) -> Sequence[float]:
    if isinstance(change, str) or np.shape(change) != (2,):
        raise ValueError(f"{option('change')} takes two values, from and to, not {change!r}")
    ends = [_given_value(field, levels, given) for given in change]
    if ends[0] == ends[1]:
        raise ValueError(f"{option('change')} needs two different values, not {change!r}")
    return ends


def _given_value(field: Field, levels: Floats | None, given: Any) -> float:
    """A number, or one of the `levels`. Any spelling of yes and no will do for any other."""
    text = cells.label(cells.as_cell(given))
    number = cells.number(text, ".")
    if levels is None:
        if number is None or not np.isfinite(number):
            raise ValueError(f"{field.name!r} holds numbers, and {given!r} is none")
        return number
    known = {(field.labels[int(k)] if field.labels else cells.label(k)): k for k in levels}
    for spelling in {text, text if number is None else cells.label(number)} & known.keys():
        return known[spelling]
    answers = {TRUTH.get(label.casefold()): k for label, k in known.items()}
    if set(answers) == {0, 1} and text.casefold() in TRUTH:
        return answers[TRUTH[text.casefold()]]
    raise ValueError(
        f"{field.name!r} has no level {given!r}. It has {listing(map(repr, known), most=25)}"
    )
