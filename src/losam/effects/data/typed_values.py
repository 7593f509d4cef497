"""Values of the treatment, as people type them and as they are shown."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.base.messages import listing, option
from losam.tables.parsing import cells
from losam.tables.parsing.quantities import MULTIPLIER, quantity, unit_key
from losam.tables.sheet import Field
from losam.tables.table import YES_NO

TRUTH = {word: truth for pair in YES_NO for truth, word in enumerate(pair)}


def value_text(field: Field, value: float, exact: bool = False) -> str:
    """A value of the column as its owner would write it: `exact`, or else to its spread."""
    if field.labels:
        return field.labels[int(value)]
    if not exact:
        low, high = np.nanquantile(field.values, [0.25, 0.75])
        spread = min(np.nanstd(field.values), 3 * (high - low) or np.inf)
        value = round(value, max(2 - int(np.floor(np.log10(spread or 1.0))), 0))
    return f"{value + 0.0:.12g} {field.unit}".strip()


def truths_of(labels: Sequence[str]) -> list[int]:
    """0 or 1 for each of two labels, if they are a no and a yes. Otherwise nothing."""
    truths = [TRUTH.get(label.casefold(), -1) for label in labels]
    return truths if sorted(truths) == [0, 1] else []


def change_in_words(words: Sequence[str]) -> list[str]:
    """FROM and TO, from the words after `--change`: two, or `0,1`, or `90 mg 120 mg`."""
    if len(words) == 1:
        return words[0].split(",")
    if len(words) == 4 and cells.is_number(words[0]) and not cells.is_number(words[1]):
        return [" ".join(words[:2]), " ".join(words[2:])]
    return list(words)


def given_change(field: Field, levels: Floats | None, change: Any) -> list[float]:
    """The two values that the user means: numbers, or among the `levels`."""
    pair = not isinstance(change, str | dict | set) and hasattr(change, "__len__")
    if not pair or len(change) != 2 or any(np.ndim(given) for given in change):
        raise ValueError(f"{option('change')} takes two values, from and to, not {change!r}")
    if levels is None:
        ends = [given_number(field, given) for given in change]
    else:
        ends = [given_level(field, levels, given) for given in change]
    if ends[0] == ends[1]:
        raise ValueError(f"{option('change')} needs two different values, not {change!r}")
    return ends


def given_number(field: Field, given: Any) -> float:
    """The number that the user means, on this column's scale."""
    numbers = _readings(field, given)
    if not numbers:
        raise ValueError(f"{field.name!r} holds numbers, and {given!r} is none")
    low, high = np.nanmin(field.values), np.nanmax(field.values)
    return min(numbers, key=lambda number: max(low - number, number - high, 0))


def given_level(field: Field, levels: Floats, given: Any) -> float:
    """Any spelling of yes and no will do for any other."""
    known = {(field.labels[int(k)] if field.labels else cells.label(k)): k for k in levels}
    text = cells.label(cells.as_cell(given))
    if text in known:
        return known[text]
    if len(alike := [label for label in known if label.casefold() == text.casefold()]) == 1:
        return known[alike[0]]
    for spelling in map(cells.label, _readings(field, given)):
        if spelling in known:
            return known[spelling]
    answers = {TRUTH.get(label.casefold()): k for label, k in known.items()}
    if set(answers) == {0, 1} and text.casefold() in TRUTH:
        return answers[TRUTH[text.casefold()]]
    raise ValueError(
        f"{field.name!r} has no level {given!r}. It has {listing(map(repr, known), most=25)}"
    )


def _readings(field: Field, given: Any) -> list[float]:
    """The numbers that it could be, with a decimal point and then with a decimal comma."""
    digits, unit, at_limit = quantity(cells.as_cell(given))
    if at_limit or (field.labels and unit):
        return []
    if unit and field.unit and unit_key(unit) != unit_key(field.unit):
        raise ValueError(f"{field.name!r} is in {field.unit}, and {given!r} is not")
    if not field.unit and MULTIPLIER.search(unit):
        raise ValueError(f"write {given!r} in full, on the scale of {field.name!r}")
    numbers = (cells.number(digits, mark) for mark in ".,")
    return [number for number in numbers if number is not None and np.isfinite(number)]
