"""An answer's open questions, in words and as a table."""

from typing import Any

from losam.base.messages import listing, on_command_line, option
from losam.effects.record import OpenQuestion, Record
from losam.effects.report.wording import distinct_questions, number, with_unit

MAX_NAMED = 6  # columns of a group, in its question


def question_table(record: Record) -> list[list[Any]]:
    """A header, and a row for each column that is asked about."""
    rows = [[asked.column, asked.if_before, asked.if_after] for asked in record.timing.questions]
    if not record.timing.asked_together:
        return [["column", "if_before", "if_after"], *rows]
    group_of = {name: group for group in record.timing.asked_together for name in group}
    for row in rows:
        row.append([name for name in group_of.get(row[0], ()) if name != row[0]])
    return [["column", "if_before", "if_after", "together_with"], *rows]


def question_text(
    record: Record, asked: OpenQuestion, columns: list[Any], most: int = MAX_NAMED
) -> str:
    """One question, with the effect under each reply. It names at `most` so many columns."""
    no, yes = number(record, asked.if_before), number(record, asked.if_after)
    question = f"Can {record.target.cause} have changed {listing(columns, most=most)}?"
    if asked.supposing:
        question += f" Its role matters together with that of {listing(asked.supposing, most=3)}."
    if len(columns) == 1 and no == yes:
        return f"{question} It moves the effect only together with other columns."
    if len(columns) == 1:
        return f"{question} If not, the effect is {no}; if so, {with_unit(record, yes)}."
    if no == yes:
        return f"{question} They move the effect only if it can have changed some and not others."
    return f"{question} They matter together. If none, the effect is {no}; if all, {yes}."


def question_lines(record: Record, most: int) -> list[str]:
    """The first questions, each with the options that reply to it; and how to end them all."""
    questions = distinct_questions(record)
    lines = []
    for asked, columns in questions[:most]:
        line = f"- {question_text(record, asked, columns)}"
        if len(columns) <= MAX_NAMED:
            named = [",".join(map(str, columns))] if on_command_line.get() else columns
            line += f" No: {option('before', named)}. Yes: {option('after', named)}."
        lines.append(line)
    if len(questions) > most:
        lines.append(f"- And {len(questions) - most} more, which matter less.")
    if sum(column.role == "open" for column in record.columns.roles) > 1:
        lines.append(
            f"To end the questions, give {option('others', 'before')}, and name in"
            f" {option('after')} only what {record.target.cause} can have changed. Or give"
            f" {option('others', 'after')}, and name in {option('before')} what to adjust for."
        )
    return lines
