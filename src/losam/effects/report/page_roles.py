"""The part of an effect's page in which the user sets each role, and copies the command."""

from html import escape
from typing import Any

from losam.effects.designs.choice import DESIGNS
from losam.effects.estimators.scales import RATIOS
from losam.effects.record import ColumnRole, Record
from losam.effects.report import wording
from losam.effects.report.questions import question_text
from losam.effects.report.rerun import call_arguments, keywords_of, plain
from losam.report.commands import Rerun, given_knowledge
from losam.report.html import embedded

CHOICES = {"before": "before", "after": "after", "open": "unknown"}
REPLIES = {"before": "No", "after": "Yes", "open": "I do not know"}


def roles_section(record: Record, rerun: Rerun) -> list[str]:
    """The section's HTML, with the data that the script reads."""
    if not record.columns.roles:
        return []
    cause = escape(str(record.target.cause))
    unknown = "is left out" if DESIGNS[record.target.design].randomised else "is tried both ways"
    parts = ["<section>"]
    if record.timing.questions:
        parts.append("<h2>Questions</h2>")
    for k, (asked, columns) in enumerate(wording.distinct_questions(record)):
        text = escape(question_text(record, asked, columns, len(columns)))
        parts.append(_radios(f"question-{k}", text, REPLIES, "open", style="advice"))
    return [
        *parts,
        f"<h2>Each column's role</h2><p><b>Before</b> (pre-treatment) means that {cause} cannot"
        " have changed the column, as when it was measured earlier. It is adjusted for."
        f" <b>After</b> (post-treatment) means that {cause} can have changed it, or that you want"
        f" it left out. One of <b>unknown</b> timing {unknown}.</p>",
        '<p><button data-rest="before">Set all unknown to before</button>'
        ' <button data-rest="after">Set all unknown to after</button>'
        ' <button id="clear">Set all to unknown</button></p><div class="roles">',
        *(_role(record, k, column) for k, column in enumerate(record.columns.roles)),
        '</div><p id="replied" class="preview" aria-live="polite"></p></section>',
        *rerun.blocks(),
        "<noscript><p>This part needs JavaScript.</p></noscript>",
        embedded("asked", _script_data(record, rerun)),
    ]


def _role(record: Record, k: int, column: ColumnRole) -> str:
    legend = escape(str(column.column))
    implied = column.column in record.columns.implied
    if implied:
        legend += " <small>set by your other options</small>"
    elif any(asked.column == column.column for asked in record.timing.questions):
        legend = f"<b>{legend}</b> <small>asked above</small>"
    return _radios(f"role-{k}", legend, CHOICES, column.role, disabled=implied)


def _radios(
    name: str,
    legend: str,
    labels: dict[str, str],
    chosen: str,
    style: str = "",
    disabled: bool = False,
) -> str:
    """A group of buttons under a `legend`, which is HTML already."""
    buttons = "".join(
        f'<label><input type="radio" name="{name}" value="{value}" autocomplete="off"'
        f"{' checked' if value == chosen else ''}> {label}</label>"
        for value, label in labels.items()
    )
    state = " disabled" if disabled else ""
    return f'<fieldset class="{style}"{state}><legend>{legend}</legend>{buttons}</fieldset>'


def _script_data(record: Record, rerun: Rerun) -> dict[str, Any]:
    settings = record.settings
    names = [column.column for column in record.columns.roles]
    keywords = keywords_of(settings)
    for role in ("before", "after", "others"):  # the script adds these, as they are chosen
        keywords.pop(role, None)
    known = given_knowledge(settings)

    preview = record.timing.preview
    named = {*settings["before"], *settings["after"]}
    return {
        "columns": [
            {
                "label": str(name),
                "python": repr(plain(name)),
                "role": role,
                "named": name in named,
                "implied": name in record.columns.implied and name not in named,
            }
            for name, role, _ in record.columns.roles
        ],
        "questions": [
            [names.index(name) for name in columns]
            for _, columns in wording.distinct_questions(record)
        ],
        "command": rerun.command("effect", keywords | known),
        "call": call_arguments(settings, keywords),
        "preview": preview and preview | {"columns": list(map(names.index, preview["columns"]))},
        "isRatio": record.target.scale in RATIOS,
        "factor": wording.shown_scale(record),
        "decimals": max(wording.decimals(record), 2 if record.target.scale in RATIOS else 0),
        "unit": wording.shown_unit(record),
    }
