"""The page of one effect, and the files beside it."""

import json
from dataclasses import asdict
from html import escape
from pathlib import Path

import losam
from losam.base.spreadsheets import csv_text
from losam.base.text_tables import html_table
from losam.effects import wording
from losam.effects.figures import plots_of
from losam.effects.record import FORMAT, Group, Mean, Period, Record, Risk
from losam.report.commands import command, given_keywords, given_knowledge
from losam.report.folder import require_writable, write_files
from losam.report.html import alarms, copyable, embedded, whole_page

TABLES: dict = {"means": Mean, "groups": Group, "periods": Period, "risks": Risk}
FIGURES = ("effect", "groups", "periods", "risks")
FILES = (
    *("report.html", "curve.csv", "questions.csv", "record.json"),
    *(f"{name}.csv" for name in TABLES),
    *(f"{name}.svg" for name in FIGURES),
)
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
        **{f"{plot.name}.svg": plot.svg.decode() for plot in plots_of(record)},
        **{
            f"{name}.csv": csv_text([row._fields, *getattr(record, name)])
            for name, row in TABLES.items()
            if getattr(record, name)
        },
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
    facts = [("input", note) for note in record.notes]
    facts += [("SHA-256", record.settings["sha256"])]
    facts += [("method", f"seed {record.settings['seed']}, losam {losam.__version__}")]
    body = [
        f'<p class="headline">{first}</p><p>{" ".join(rest)}</p>{alarms(record.warnings)}',
        *(_questions(record, folder) if record.questions else []),
        f'<h2>The effect</h2><div class="curves">{_figure(record)}</div>',
        *(f"<p>{escape(text)}</p>" for text in wording.caveats(record)),
        f'<h2>Each column\'s role</h2><div class="groups">{_roles(record)}</div>',
        f'<h2>Record</h2><div class="record">{html_table(["", ""], facts)}</div>',
    ]
    return whole_page(f"The effect of {record.cause} on {record.outcome}", body, __package__)


def _figure(record: Record) -> str:
    drawn = [(plot.svg.decode(), escape(plot.caption)) for plot in plots_of(record)]
    return "".join(
        f"<figure>{svg[svg.index('<svg') :]}<figcaption>{caption}</figcaption></figure>"
        for svg, caption in drawn
    )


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
    designs = ("scale", "by", "weights", "duration", "horizon")
    asked |= {
        key: [settings[key]] for key in designs if settings.get(key) not in (None, "difference")
    }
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
