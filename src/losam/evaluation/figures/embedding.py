"""A figure or table that was written to files, as part of a page."""

import re
from base64 import b64encode
from html import escape
from pathlib import Path


def embedded(stem: Path, lead: str, caption: str = "") -> str:
    """Its HTML, under `lead`, which is HTML already. A table brings its own caption."""
    if not (picture := stem.with_suffix(".png")).exists():
        page = stem.with_suffix(".html").read_text("utf-8")
        (table,) = re.findall("</h1><p>(.*)</body>", page, re.DOTALL)
        return f'<figure id="{stem.name}"><p>{lead}{table}</figure>'
    content = picture.read_bytes()
    width = int.from_bytes(content[16:20]) * 2 // 3  # of the PNG, which is drawn for print
    image = (
        f'<img width="{width}" alt="{escape(caption)}"'
        f' src="data:image/png;base64,{b64encode(content).decode()}">'
    )
    return (
        f'<figure id="{stem.name}"><figcaption>{lead}{escape(caption)}</figcaption>{image}</figure>'
    )
