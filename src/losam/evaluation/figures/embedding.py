"""A figure or table that was written to files, as part of a page."""

import re
from base64 import b64encode
from html import escape
from pathlib import Path

ENLARGE = '<label class="enlarge"><input type="checkbox"> Enlarge</label>'  # shown on phones


def embedded(stem: Path, lead: str, caption: str = "") -> str:
    """Return its HTML, under `lead`, which is HTML already. A table brings its own caption."""
    if not (picture := stem.with_suffix(".png")).exists():
        page = stem.with_suffix(".html").read_text("utf-8")
        ((caption, table),) = re.findall("</h1><p>(.*?)</p>(.*)</body>", page, re.DOTALL)
        return _figure(stem.name, lead + caption, "", table)
    content = picture.read_bytes()
    width = int.from_bytes(content[16:20]) * 2 // 3  # of the PNG, which is drawn for print
    image = (
        f'<img width="{width}" alt="{escape(caption)}"'
        f' src="data:image/png;base64,{b64encode(content).decode()}">'
    )
    return _figure(stem.name, lead + escape(caption), ENLARGE, image)


def _figure(name: str, caption: str, control: str, content: str) -> str:
    return (
        f'<figure id="{name}"><figcaption>{caption}</figcaption>{control}'
        f'<div class="scrolls" tabindex="0">{content}</div></figure>'
    )
