"""Labels such as "Refused", whose codes are no answers. The words are English."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from losam.base.messages import listing, option
from losam.base.notices import Kind, Notices
from losam.tables.options import ReadOptions
from losam.tables.parsing.fields import spellings
from losam.tables.sheet import Sheet

NON_ANSWER = re.compile(
    r"(respondent |r )?(refus(ed|al|es?)|declined?)( to (answer|say|state))?|ref|rf|dk|dna|n ?a|niu"
    r"|(do|does|did)(n'?t| not) (know|answer|apply|respond|remember|recall|want to (say|answer))"
    r"|(can'?t|cannot|can not) (say|choose|remember|recall)"
    r"|(prefers?|would rather) not( to \w+| say)?|unknown|blank"
    r"|no (answer|response|reply|data|information)|non-?response|unanswered|iap|inap(plicable)?"
    r"|not (applicable|answered|ascertained|asked|available|known|stated|reported|recorded|sure"
    r"|specified|in universe)|(system |user )?missing( (data|values?))?"
    r"|(valid |legitimate )?skip(ped)?"
)
LEADING_CODE = re.compile(r"^[(\[]?-?\d+[)\]]?[.:=]? *[-–]? *")


def is_non_answer(label: str) -> bool:
    """Return whether a label is a non-answer, as are "Don't know / Refused" and "9. DK"."""
    text = LEADING_CODE.sub("", label.casefold().replace("’", "'").replace("n/a", "na"))
    parts = [part.strip(" .()[]*") for part in re.split(r"[/,;]| or |\(", text)]
    return any(parts) and all(NON_ANSWER.fullmatch(part) for part in parts if part)


def non_answers_at_ends(labels: Sequence[str]) -> list[int]:
    """The places of those that lie below or above all the answers.

    One in the middle of a scale, as "Not sure" between no and yes, is a step of it.
    """
    answers = [k for k, label in enumerate(labels) if not is_non_answer(label)]
    return [k for k in range(len(labels)) if answers and not answers[0] <= k <= answers[-1]]


def without_non_answers(sheet: Sheet, options: ReadOptions, notices: Notices) -> Sheet:
    """A level such as "Refused" at an end of a scale is missing, unless the user keeps it."""
    if not options.adjusts("codes"):
        return sheet
    fields = []
    for field in sheet.fields:
        labels = field.labels or []
        ends = non_answers_at_ends(labels) if field.ordered else []
        real = spellings(field.name, sheet.all_names, options.not_missing)
        if lost := [k for k in ends if labels[k] not in real]:
            values = np.where(np.isin(field.values, lost), np.nan, field.values)
            notices.note(
                Kind.CODES,
                f"treated as missing in {field.name!r}, and not as steps of its scale:"
                f" {listing(repr(labels[k]) for k in lost)} (see {option('not_missing')})",
                [field.name],
            )
            fields.append(replace(field, values=values).of_rows(slice(None)))
        else:
            fields.append(field)
    return replace(sheet, fields=fields)
