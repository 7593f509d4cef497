"""A table of text as Markdown, LaTeX and HTML. Whatever a cell holds stays text."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from losam.base.files import write_text
from losam.base.latex import Best, latex_table

Rows = Iterable[Iterable[Any]]
STYLE = (
    "body{font:15px/1.45 system-ui,sans-serif;margin:2em;color:#222}"
    "table{border-collapse:collapse;margin:1em 0}th{border-bottom:2px solid #444}"
    "td,th{padding:.3em .8em;text-align:left;vertical-align:top}td{border-bottom:1px solid #ddd}"
)


def write_tables(
    stem: Path, caption: str, header: Sequence[str], rows: Sequence[Any], notes: Sequence[str] = ()
) -> None:
    """Write one table as Markdown, LaTeX and HTML, beside `stem`. `notes` follow it as text."""
    blocks = [f"{_markdown(caption)}\n", markdown_table(header, rows)]
    blocks += [f"{_markdown(note)}\n" for note in notes]
    write_text(stem.with_suffix(".md"), "\n".join(blocks))
    write_text(stem.with_suffix(".tex"), latex_table(caption, header, rows))
    body = f"<p>{escape(caption)}</p>{html_table(header, rows)}"
    body += "".join(f"<p>{escape(note)}</p>" for note in notes)
    write_text(stem.with_suffix(".html"), html_page(stem.name, body))


def markdown_table(header: Sequence[str], rows: Rows) -> str:
    lines = [map(_markdown, row) for row in [header, ["---"] * len(header), *rows]]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def html_table(header: Sequence[str], rows: Rows) -> str:
    """A table in HTML, with every cell escaped."""

    def line(tag: str, row: Iterable[Any]) -> str:
        cells = (f"<b>{escape(c)}</b>" if isinstance(c, Best) else escape(str(c)) for c in row)
        return f"<tr>{''.join(f'<{tag}>{cell}</{tag}>' for cell in cells)}</tr>\n"

    return f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


def html_page(title: str, body: str, style: str = "") -> str:
    """A whole page around `body`, which is HTML already."""
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{escape(title)}</title><style>{STYLE}{style}</style></head>"
        f"<body><h1>{escape(title)}</h1>{body}</body></html>\n"
    )


def printable(name: Any) -> str:
    """A name as text that XML can hold."""
    return re.sub("[\x00-\x1f\ufffe\uffff]", " ", str(name))


def _markdown(cell: Any) -> str:
    special = r"[\\`*<>|$&~#]|(?<![^\W_])_|_(?![^\W_])|\](?=[(\[:])"
    text = re.sub(special, r"\\\g<0>", " ".join(str(cell).split()))
    return f"**{text}**" if isinstance(cell, Best) else text
