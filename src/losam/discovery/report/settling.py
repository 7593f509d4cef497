"""The part of the page in which the user puts columns into tiers, and copies the new command."""

import json
import shlex
from collections import Counter
from dataclasses import asdict
from importlib.resources import files
from typing import Any

from losam.discovery.findings import Findings
from losam.methods.refined.edge_probabilities import UNDECIDED
from losam.tables.options import ReadOptions

LISTED = 60  # columns, of a wide table: those in most undecided links
FLAGS = {"random_state": "seed", "required": "require", "forbidden": "forbid"}

SECTION = """<h2>Settle the rest</h2>{advice}
<p>Put columns into tiers: what was fixed first into the earliest, and what came last into the
latest. Leave out those that you are unsure of.</p>
<div class="settle"><table id="tiers"></table>
<div><p id="settled-count"></p><ul id="settled"></ul></div></div>
<p>Run this to get the graph under your tiers:</p>
<div class="copy"><pre id="command"></pre><button data-copies="command">Copy</button></div>
<div class="copy"><pre id="python"></pre><button data-copies="python">Copy</button></div>
<noscript><p>This part needs JavaScript.</p></noscript>
<script type="application/json" id="found">{data}</script>"""


def settling_section(findings: Findings, advice: str) -> str:
    """Its HTML, with the data that `script` reads. `advice` is HTML too."""
    names, known = findings.table.names, findings.settings["knowledge"] or {}
    links = [(e.cause, e.effect) for e in findings.sorted_edges if e.verdict == UNDECIDED]
    tier = {name: k for k, own in enumerate(known.get("tiers", ()), 1) for name in own}
    counts = Counter(k for link in links for k in link)
    ranked = sorted(range(len(names)), key=lambda k: -counts[k])
    data = {
        "labels": findings.labels,
        "python": list(map(repr, names)),
        "tiers": [tier.get(name, 0) for name in names],
        "listed": sorted(ranked[:LISTED]),
        "links": links,
        **_calls(findings.settings),
    }
    return SECTION.format(advice=advice, data=json.dumps(data).replace("<", "\\u003c"))


def script() -> str:
    """The page's one script element."""
    return f"<script>{files(__package__).joinpath('page.js').read_text('utf-8')}</script>"


def _calls(settings: dict[str, Any]) -> dict[str, list[str]]:
    """The run's own command and keywords, and its knowledge but for the tiers."""
    defaults = asdict(ReadOptions())
    given = {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in settings["reading"].items()
        if value != defaults[key] and value != []
    }
    given |= {"stability": settings["subsamples"]} if settings["subsamples"] else {}
    given |= {"random_state": settings["seed"]} if settings["seed"] else {}
    known = {k: list(v) for k, v in (settings["knowledge"] or {}).items() if v and k != "tiers"}
    file = settings.get("file")
    path = f"./{file}" if file and file.startswith("-") and file != "-" else file
    words = ["losam", "discover", path or "table.csv"]
    for key, value in (given | known).items():
        flag = "--" + FLAGS.get(key, key).replace("_", "-")
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, tuple | list):
                words += [flag, *map(str, item)]
            else:
                words.append(flag if item is True else f"{flag}={item}")
    source = repr(file) if file and file != "-" else "table"
    return {
        "command": list(map(shlex.quote, words)),
        "keywords": [source, *(f"{key}={value!r}" for key, value in given.items())],
        "knowledge": [f"{key}={value!r}" for key, value in known.items()],
    }
