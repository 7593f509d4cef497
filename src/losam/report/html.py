"""What the pages of `discover` and `effect` share: their style, script and common parts."""

import json
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from typing import Any

from losam.base.text_tables import html_page


def whole_page(title: str, body: Iterable[str], package: str) -> str:
    """An offline page, with the shared style and script, and then the page.js of `package`."""
    shared = files(__package__)
    scripts = [shared / "shared.js", files(package) / "page.js"]
    script = "".join(path.read_text("utf-8") for path in scripts)
    style = (shared / "page.css").read_text("utf-8")
    return html_page(title, "\n".join([*body, f"<script>{script}</script>"]), style)


def embedded(name: str, data: Any) -> str:
    """Data for the script, which no text in it can break out of."""
    text = json.dumps(data).replace("<", "\\u003c")
    return f'<script type="application/json" id="{name}">{text}</script>'


def copyable(name: str, text: str = "", what: str = "the command") -> str:
    """A block of text with its button, which is named for `what` it copies."""
    return (
        f'<div class="copy"><pre id="{name}">{escape(text)}</pre>'
        f'<button data-copies="{name}" aria-label="Copy {what}" aria-live="polite">Copy</button>'
        "</div>"
    )


def alarms(warnings: Iterable[str]) -> str:
    """A paragraph for each warning."""
    return "".join(f'<p class="alarm"><b>Warning.</b> {escape(text)}</p>' for text in warnings)
