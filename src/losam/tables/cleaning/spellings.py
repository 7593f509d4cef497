"""Levels of a category that are one word in different cases."""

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
    return replace(sheet, fields=[_joined(field, notices) for field in sheet.fields])


def _joined(field: Field, notices: Notices) -> Field:
    labels = field.labels or []
    spellings = defaultdict(list)
    for k, label in enumerate(labels):
        spellings[label.casefold()].append(k)
    known = next((words for words in SHORT_WORDS if words <= spellings.keys()), set())
    groups = [
        group
        for word, group in spellings.items()
        if len(group) > 1 and (word in known or _is_word(word))
    ]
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
        if counts[group].sum() >= MIN_SHOWN_ROWS
    )
    notices.note(
        Kind.CATEGORIES,
        f"joined the levels of {field.name!r} that differ only in case:"
        f" {listing(joined, most=4) or 'rare ones'} (see {option('keep', ['case'])})",
        [field.name],
    )
    return replace(field, values=values).of_rows(slice(None))


def _is_word(text: str) -> bool:
    """Three letters or more and no digit, and not the pairs of a genotype such as AaBb."""
    letters = [letter for letter in text if letter.isalpha()]
    paired = letters[::2] == letters[1::2]
    return len(letters) > 2 and not paired and not any(map(str.isdigit, text))
