"""An answer as it is printed."""

from losam.effects.record import Record
from losam.effects.report import questions, wording


def account(record: Record, most: int = 5) -> list[str]:
    """Return the lines: the headline, the reading, the questions or arms, and the caveats."""
    between = [*wording.contrast_lines(record), *wording.group_lines(record)]
    if record.timing.questions:
        between = questions.question_lines(record, most)
    return [
        " ".join(wording.sentences(record)),
        *wording.reading_lines(record),
        *between,
        *(caveat.text for caveat in wording.caveats(record)),
    ]
