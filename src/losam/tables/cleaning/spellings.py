"""Levels of a category, or names of a unit, that are one word in different spellings."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import replace

import numpy as np

from losam.base.checks import MIN_SHOWN_ROWS
from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices
from losam.tables.sheet import Field, Sheet

SHORT_WORDS = ({"no", "yes"}, {"n", "y"}, {"f", "m"}, {"f", "t"}, {"off", "on"})


def with_cases_joined(sheet: Sheet, notices: Notices) -> Sheet:
    """Each word gets its commonest spelling. Case tells Aa from aa, so such labels stay."""
    roles = dict(sheet.roles)
    if "unit" in roles and not _case_tells_units_apart(sheet):
        roles["unit"] = _joined(roles["unit"], notices, True)
    return replace(
        sheet, fields=[_joined(field, notices, False) for field in sheet.fields], roles=roles
    )


def _case_tells_units_apart(sheet: Sheet) -> bool:
    """Return whether names are codes of mixed case, or F3 and f3 each have a row at one time."""
    unit = sheet.roles["unit"]
    labels = unit.labels or []
    folded = np.unique([label.casefold() for label in labels], return_inverse=True)[1]
    if len(set(folded)) == len(labels) or "time" not in sheet.roles:
        return 4 * sum(bool(re.search("[a-z]\\d*[A-Z]", label)) for label in labels) > len(labels)
    cells = np.array([unit.values, sheet.roles["time"].values])
    cells = cells[:, ~np.isnan(cells).any(axis=0)].astype(int)
    joined = np.unique([folded[cells[0]], cells[1]], axis=1)
    return joined.shape[1] < np.unique(cells, axis=1).shape[1] == cells.shape[1]


def _joined(field: Field, notices: Notices, ignores_case: bool) -> Field:
    labels = field.labels or []
    tidy = [unicodedata.normalize("NFKC", label).rstrip(".,;") or label for label in labels]
    words = {text.casefold() for text in tidy}
    known = next((short for short in SHORT_WORDS if short <= words), set())
    spellings = defaultdict(list)
    for k, text in enumerate(tidy):
        word = text.casefold()
        spellings[word if ignores_case or word in known or _is_word(word) else text].append(k)
    groups = [group for group in spellings.values() if len(group) > 1]
    if not groups:
        return field
    seen = ~np.isnan(field.values)
    codes = field.values[seen].astype(int)
    counts = np.bincount(codes, minlength=len(labels))
    kept = np.arange(len(labels))
    for group in groups:
        kept[group] = max(group, key=counts.__getitem__)
    values = field.values.copy()
    values[seen] = kept[codes]
    joined = (
        " = ".join(repr(labels[k]) for k in group)
        for group in groups
        if counts[group].sum() >= MIN_SHOWN_ROWS and not ignores_case
    )
    notices.note(
        Kind.CATEGORIES,
        f"joined the levels of {field.name!r} that differ only in case or form:"
        f" {listing(joined, most=4) or len(groups)} (see {option('keep', ['case'])})",
        [field.name],
    )
    return replace(field, values=values).of_rows(slice(None))


def _is_word(text: str) -> bool:
    """Three letters or more and no digit, and not the pairs of a genotype such as AaBb."""
    letters = [letter for letter in text if letter.isalpha()]
    paired = letters[::2] == letters[1::2]
    return len(letters) > 2 and not paired and not any(map(str.isdigit, text))
