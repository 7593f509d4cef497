"""The part of the page in which the user puts columns into tiers, and copies the new command."""

from collections import Counter
from html import escape

from losam.base.notices import Kind
from losam.discovery.findings import Findings
from losam.methods.refined.edge_probabilities import UNDECIDED
from losam.methods.registry import lookup
from losam.report.commands import Rerun, given_keywords, given_knowledge
from losam.report.html import embedded

DEFAULT_METHOD = "losam-refined"
LISTED = 60  # columns, of a wide table: those in most undecided links


def settling_section(findings: Findings, rerun: Rerun) -> list[str]:
    """The section's HTML, with the data that the script reads."""
    settings = findings.settings
    names = findings.table.names
    given = given_keywords(settings)
    known = given_knowledge(settings)
    file = rerun.file
    other_method = ""
    if not lookup(settings["method"]).takes_knowledge:
        rerun = rerun._replace(output=rerun.output / "with-tiers", is_same_folder=False)
        other_method = (
            f"{escape(settings['method'])} takes no tiers, so this runs the default method."
        )
    elif settings["method"] != DEFAULT_METHOD:
        given["method"] = settings["method"]
    if settings.get("graph"):
        given["graph"] = settings["graph"]
    if settings["subsamples"]:
        given["stability"] = settings["subsamples"]
    tier = {name: k for k, members in enumerate(known.pop("tiers", ()), 1) for name in members}
    links = [(e.cause, e.effect) for e in findings.sorted_edges if e.verdict == UNDECIDED]
    counts = Counter(k for link in links for k in link)
    source = repr(file) if file else "table"
    data = {
        "labels": findings.labels,
        "python": list(map(repr, names)),
        "tiers": [tier.get(name, 0) for name in names],
        "listed": sorted(
            sorted(range(len(names)), key=lambda k: (names[k] not in tier, -counts[k]))[:LISTED]
        ),
        "links": links,
        "command": rerun.command("discover", given | known),
        "keywords": [source, *(f"{key}={value!r}" for key, value in given.items())],
        "knowledge": [f"{key}={value!r}" for key, value in known.items()],
    }
    advice = findings.notices.of_kind(Kind.ADVICE).notes
    return [
        "<h2>Settle the rest</h2>",
        *(f'<p class="advice">{escape(t[0].upper() + t[1:])}.</p>' for t in advice),
        "<p>Put columns into tiers: what was fixed first into tier 1, and what came later into a"
        f" higher one. Leave out those that you are unsure of. {other_method}</p>",
        '<div class="beside"><div class="tiers"><div class="wide"><table id="tiers"></table></div>',
        '<p><button id="add-tier">Add a tier</button></p></div>',
        '<div><p id="settled-count"></p><ul id="settled"></ul></div></div>',
        *rerun.blocks(),
        "<noscript><p>This part needs JavaScript.</p></noscript>",
        embedded("found", data),
    ]
