"""The page of one effect, and the files beside it."""

import json
from dataclasses import asdict
from html import escape
from pathlib import Path

import numpy as np

import losam
from losam.base.spreadsheets import csv_text
from losam.base.text_tables import html_table, printable
from losam.effects import wording
from losam.effects.record import FORMAT, Record
from losam.report.commands import command, given_keywords, given_knowledge
from losam.report.folder import require_writable, write_files
from losam.report.html import alarms, copyable, embedded, whole_page
from losam.report.plots import Axis, plot

FILES = ("report.html", "effect.svg", "curve.csv", "questions.csv", "record.json")
ROLES = {
    "before": "Before: adjusted for",
    "open": "Open: tried both ways",
    "after": "After: left out",
}


def save(record: Record, folder: Path, overwrite: bool) -> None:
    """Write every file, or none."""
    require_writable(folder, overwrite, FILES)
    points = zip(record.levels or record.curve[0], *record.curve[1:], strict=True)
    stored = {"format": FORMAT, "losam": losam.__version__, **asdict(record)}
    contents = {
        "report.html": _page(record, folder),
        "effect.svg": _figure(record),
        "curve.csv": csv_text([["cause", "mean_outcome", "low", "high"], *map(list, points)]),
        "questions.csv": csv_text(
            [["column", "if_before", "if_after"], *(list(own[:3]) for own in record.questions)]
        ),
        "record.json": json.dumps(stored, indent=1, ensure_ascii=False, default=str) + "\n",
    }
    write_files(folder, {name: text.encode() for name, text in contents.items()}, FILES)


def notebook_view(record: Record) -> str:
    """A fragment with no script: the answer, its warnings and its figure."""
    first, *rest = map(escape, wording.account(record))
    return (
        f"<div><p><b>{first}</b></p>{alarms(record.warnings)}{''.join(f'<p>{t}</p>' for t in rest)}"
        f'<div style="max-width:28em;background:white">{_figure(record)}</div></div>'
    )


def _page(record: Record, folder: Path) -> str:
    first, *rest = map(escape, wording.sentences(record))
    caption = (
        f"{wording.outcome_words(record).replace('the', 'The', 1)} if {record.cause} were set to"
        f" each value, with 95% intervals, from {record.rows:,} rows."
    ) + " It is of the best guess." * bool(record.questions)
    facts = [("input", note) for note in record.notes]
    facts += [("SHA-256", record.settings["sha256"])]
    facts += [("method", f"seed {record.settings['seed']}, losam {losam.__version__}")]
    body = [
        f'<p class="headline">{first}</p><p>{" ".join(rest)}</p>{alarms(record.warnings)}',
        *(_questions(record, folder) if record.questions else []),
        f'<h2>The effect</h2><div class="beside"><figure>{_figure(record)}',
        f"<figcaption><small>{escape(caption)}</small></figcaption></figure>",
        f"<div><p>{escape(wording.sensitivity_text(record))}</p><p>{wording.ASSUMPTION}</p></div></div>",
        f'<h2>Each column\'s role</h2><div class="groups">{_roles(record)}</div>',
        f'<h2>Record</h2><div class="record">{html_table(["", ""], facts)}</div>',
    ]
    return whole_page(f"The effect of {record.cause} on {record.outcome}", body, __package__)


def _figure(record: Record) -> str:
    values, means, *band = np.array(record.curve) * [[1], *[[wording.shown_scale(record)]] * 3]
    values = np.arange(len(values)) if record.levels else values
    title = (
        f"% with {record.outcome} = {record.risk_of}"
        if record.risk_of
        else f"mean {record.outcome}"
    )
    title += f" ({record.unit})" * bool(record.unit and not record.risk_of)
    across = Axis(printable(record.cause), list(map(printable, record.levels)))
    return plot(across, Axis(printable(title)), np.array([values, means]), band=np.array(band))


def _roles(record: Record) -> str:
    """A box for each role, with each column's links to the cause and the outcome."""
    boxes = []
    for role, title in ROLES.items():
        lines = []
        for name, _, given in (own for own in record.roles if own[1] == role):
            about = [
                f"{i} {'→' if directed else '—'} {j}"
                for i, j, directed in record.links
                if name in (i, j)
            ]
            if role == "open":
                about.append(f"guessed {'before' if name in record.adjusted_for else 'after'}")
            about += ["as you said"] * given
            lines.append(
                f"<div>{escape(str(name))} <small>{escape('; '.join(about))}</small></div>"
            )
        boxes.append(f"<div><b>{title}</b>{''.join(lines) or '<small>none</small>'}</div>")
    return "".join(boxes)


def _questions(record: Record, folder: Path) -> list[str]:
    """The questions with their buttons, and the data that the script reads."""
    settings, parts = record.settings, ["<h2>Questions</h2>"]
    for k in range(len(record.questions)):
        parts.append(f'<p class="advice">{escape(wording.question_text(record, k))}<br>')
        parts += [
            f'<label><input type="radio" name="question-{k}"'
            f' value="{value}"{" checked" * (not value)}>'
            f" {words}</label>"
            for value, words in (("before", "No"), ("after", "Yes"), ("", "I do not know"))
        ]
        parts.append("</p>")
    asked = {key: list(settings[key]) for key in ("before", "after")}
    asked |= {"change": [tuple(settings["change"])]} if settings["change"] is not None else {}
    asked |= {"among": ["treated"]} if record.among_treated else {}
    keywords = {"cause": record.cause, "outcome": record.outcome, **asked}
    keywords |= given_keywords(settings) | given_knowledge(settings)
    data = {
        "columns": [str(own[0]) for own in record.questions],
        "guess": [own[0] in record.adjusted_for for own in record.questions],
        "replies": record.replies,
        "bounds": record.bounds,
        "scale": wording.shown_scale(record),
        "decimals": wording.decimals(record),
        "unit": record.unit,
        "command": command("effect", settings["file"], keywords, folder),
    }
    return [
        *parts,
        '<p id="replied" class="headline" aria-live="polite"></p>',
        "<p>That is a preview. Run this for the exact answer, and then reload this page:</p>",
        copyable("command"),
        embedded("asked", data),
    ]
