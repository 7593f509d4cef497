"""One self-contained HTML page: the counts, the graph, the checks, the links and their curves."""

import re
from base64 import b64encode
from collections import Counter
from html import escape
from typing import Any

import numpy as np

import losam
from losam.base.checks import MIN_SHOWN_ROWS
from losam.base.notices import Kind
from losam.base.text_tables import html_table, printable
from losam.discovery.edges import Edge
from losam.discovery.findings import REVIEW_CAUTION, Findings, node_labels
from losam.discovery.report.pictures import drawn_edges, graph_picture, review_picture
from losam.discovery.report.settling import settling_section
from losam.methods.refined.edge_probabilities import UNDECIDED
from losam.report.commands import Rerun, given_keywords, given_knowledge
from losam.report.html import alarms, copyable, embedded, whole_page
from losam.report.plots import BLUE, ORANGE, Axis, plot
from losam.tables.cleaning.levels import POOLED
from losam.tables.options import refused_by_effect
from losam.tables.sheet import Field

FORMS = {"link": ".2f", "direction": ".2f", "margin": ".0f", "strength": ".2g", "slope": "+.3g"}
FORMS |= {"stability": ".0%"}
MIN_UNITS = 5  # that `losam effect` needs for its standard errors
NOTEBOOK_ROWS = 30  # links shown in a notebook; the saved page has all


def page(findings: Findings, pictures: dict[str, bytes], rerun: Rerun) -> str:
    """The whole of report.html."""
    n, d = findings.table.values.shape
    settings = findings.settings
    passed = findings.passed_checks
    drawn = {(edge.cause, edge.effect) for edge in drawn_edges(findings)}
    body = [
        *_review_section(findings, pictures),
        f'<p class="headline">{findings.headline}</p>',
        f"<p>Among {d:,} columns, from {n:,} rows. Only a decided or given link has an arrowhead."
        " The data do not show which way an undecided one points, and on real tables about one"
        " decided arrow in five is wrong too. The graph is a hypothesis: it assumes that every"
        " common cause is in the table, that columns are measured without much error, and that"
        " there is no feedback within a row.</p>",
        _not_drawn(findings, drawn),
        f'<div class="graph">{_inline(pictures["graph.svg"])}</div>',
        f'<h2>Checks</h2><div class="checks">{alarms(findings.warnings)}',
        *(f'<p class="passed">{subject}: <b>nothing found</b>.</p>' for subject in passed),
        "</div><p><small>A check that finds nothing does not prove its assumption.</small></p>",
        *_links_section(findings, drawn, rerun),
        "<h2>Curves</h2><p>Each is the fit of one link, read as the best guess has it, in your"
        " units and with the other causes averaged out. Grey shows where the rows lie, but for"
        " sparse places and rare levels. They are of the links in the picture, or"
        f' of the column that you picked.</p><div class="curves">{_curves(findings, drawn)}</div>',
    ]
    has_tiers = (settings["knowledge"] or {}).get("tiers")
    if has_tiers or any(edge.verdict == UNDECIDED for edge in findings.edges):
        body += settling_section(findings, rerun)
    if findings.stability:
        rows = findings.stability_rows(findings.labels)[1:]
        shown = [[*r[:2], f"{r[2]:.0%}", f"{r[3]:.0%}", *r[4:]] for r in rows if r[2] >= 0.1]
        header = ["Cause", "Effect", "Edge", "Path"]
        if findings.lagged:
            header.append("Lag")
        body += [
            f"<h2>Stability</h2><p>The share of {findings.stability.finished} random halves of the"
            " rows with a direct edge, and with any path. Rarer edges, under a tenth, are in"
            " stability.csv.</p>",
            '<div class="scroll">',
            html_table(header, shown),
            "</div>",
        ]
    table = findings.table
    notes = [table.description, *table.notes, *findings.notices.without(Kind.ADVICE).notes]
    facts = [
        *(("input", line) for line in notes),
        ("SHA-256", findings.table.checksum),
        ("method", f"{settings['method']}, seed {settings['seed']}, losam {losam.__version__}"),
        *((f"known {key}", value) for key, value in (settings["knowledge"] or {}).items() if value),
    ]
    body.append(f'<h2>Record</h2><div class="record">{html_table(["", ""], facts)}</div>')
    return whole_page("Causal graph", body, __package__)


def notebook_view(findings: Findings) -> str:
    """A fragment with no script: the counts, the graph, the warnings and the first links."""
    picture = b64encode(graph_picture(findings)[0]).decode()
    review = ""
    if findings.review is not None:
        review = "".join(_review_section(findings, {"review.svg": review_picture(findings)}))
    return (
        f"<div>{review}<p><b>{findings.headline}</b></p>"
        f'<img alt="The graph" style="max-width:100%" src="data:image/svg+xml;base64,{picture}">'
        f"{alarms(findings.warnings)}{_links(findings, NOTEBOOK_ROWS)}</div>"
    )


def _inline(svg: bytes) -> str:
    return svg[svg.index(b"<svg") :].decode()


def _review_section(findings: Findings, pictures: dict[str, bytes]) -> list[str]:
    if findings.review is None:
        return []
    header, *rows = findings.review_rows(findings.labels)
    source = b64encode(pictures["review.svg"]).decode()
    return [
        f'<p class="headline">{findings.review_headline.capitalize()}</p><p>{REVIEW_CAUTION} The'
        " direction of a missing link is only a guess, and a hidden cause could give it too.</p>",
        '<div class="graph"><img alt="Your graph, with the findings marked" style="max-width:100%"'
        f' src="data:image/svg+xml;base64,{source}"></div>',
        f'<div class="scroll">{html_table(list(map(str.capitalize, header)), rows)}</div>',
        "<h2>The graph that the data alone suggest</h2>",
    ]


def _effect_keywords(findings: Findings, edge: Edge) -> dict[str, Any] | None:
    """Return the question about this link, or None if `losam effect` would refuse it."""
    table = findings.table
    given = given_keywords(findings.settings) | given_knowledge(findings.settings)
    if refused_by_effect(given):
        return None
    cause, outcome = table.sheet.fields[edge.cause], table.sheet.fields[edge.effect]
    both = ~np.isnan(cause.values + outcome.values)
    counts = np.sort(np.unique(cause.values[both], return_counts=True)[1])
    unit = table.sheet.roles.get("unit")
    is_discrete = cause.labels or len(counts) == 2
    if (
        len(counts) < 2
        or (is_discrete and counts[-2] < MIN_SHOWN_ROWS)
        or (unit and len(unit.labels or ()) < MIN_UNITS)
    ):
        return None
    keywords = {"cause": findings.labels[edge.cause], "outcome": findings.labels[edge.effect]}
    if outcome.nominal:  # it has no mean, so ask about its commonest level
        sizes = Counter(label for label in outcome.texts()[both] if label != POOLED)
        keywords["event"], size = sizes.most_common(1)[0]
        if size < MIN_SHOWN_ROWS:
            return None
    return keywords | given


def _not_drawn(findings: Findings, drawn: set[tuple[int, int]]) -> str:
    if len(drawn) == len(findings.edges):
        return ""
    return (
        f'<p class="advice"><b>The picture shows only the {len(drawn)} strongest of the'
        f" {len(findings.edges):,} links.</b> The other {len(findings.edges) - len(drawn):,} are"
        ' not drawn: <a href="#column">pick a column</a> to see all of its links.</p>'
    )


def _links_section(findings: Findings, drawn: set[tuple[int, int]], rerun: Rerun) -> list[str]:
    """The column picker, the table of links and each one's `losam effect` command."""
    labels = node_labels(findings.table, findings.nodes)
    graph = [
        {
            "ends": [findings.nodes[e.cause].variable, e.effect],
            "names": [labels[e.cause], labels[e.effect]],
            "directed": e.verdict != UNDECIDED,
            "drawn": (e.cause, e.effect) in drawn,
            "command": (keywords := _effect_keywords(findings, e))
            and rerun.command("effect", keywords, _effect_folder(labels, e.cause, e.effect)),
        }
        for e, _, _ in _records(findings)
    ]
    choices = sorted(enumerate(findings.labels), key=lambda choice: choice[1].casefold())
    first = next((link["command"] for link in graph if link["command"]), None)
    how_to_estimate = (
        "<p>A slope is not an effect. To estimate one, with an interval, run a link's command in"
        f" the folder that holds {escape(str(rerun.file))}. If"
        " the link is undecided, swap the two columns where you know better.</p>"
    )
    return [
        "<h2>Links</h2><p><b>Link</b> is the probability that the two are directly linked, and"
        " <b>direction</b> the probability that the best guess points the right way if they are."
        " <b>Margin</b> is how much worse the fit is, in nats, with the link reversed or removed."
        " <b>Strength</b> is the share of the variation left by the effect's other causes that this"
        " one explains. <b>A slope holds only if its direction does.</b></p>",
        '<p><label>Column <select id="column"><option value="-1">all columns</option>',
        *(f'<option value="{k}">{escape(label)}</option>' for k, label in choices),
        '</select></label> <input id="search" type="search" placeholder="Search"'
        ' aria-label="Search the links"></p><div id="neighbours" class="groups"></div>',
        f'<div id="links" class="scroll">{_links(findings)}</div>',
        how_to_estimate if first else "",
        copyable("effect", str(first), "the link's command") if first else "",
        embedded("graph", graph),
    ]


def _effect_folder(labels: list[str], cause: int, outcome: int) -> str:
    """A safe name that no other link has. Columns that are spelt alike get their numbers."""
    slugs = [re.sub(r"[\W_]+", "_", label.casefold())[:40] for label in labels]
    parts = [
        slugs[k] if slugs.count(slugs[k]) == 1 else f"{slugs[k]}.{k}" for k in (cause, outcome)
    ]
    return "effect-{}-on-{}".format(*parts)


def _records(findings: Findings) -> list[tuple[Edge, str, dict[str, Any]]]:
    """Each edge with its title and its row, the surest first."""
    labels = node_labels(findings.table, findings.nodes)
    pairs = zip(findings.sorted_edges, findings.edge_records(findings.labels), strict=True)
    return [
        (e, f"{labels[e.cause]} {'—' if e.verdict == UNDECIDED else '→'} {labels[e.effect]}", row)
        for e, row in sorted(
            pairs, key=lambda p: (p[0].verdict == UNDECIDED, -(p[1]["confidence"] or 0))
        )
    ]


def _links(findings: Findings, most: int | None = None) -> str:
    keys = [key for key in FORMS if key != "stability" or findings.stability]
    rows = [
        [
            title,
            edge.verdict,
            *("" if row[k] is None else f"{row[k]:{FORMS[k]}}" for k in keys),
            row["shape"],
        ]
        for edge, title, row in _records(findings)[:most]
    ]
    return html_table(
        ["Best guess, cause first", "Verdict", *map(str.capitalize, keys), "Shape"], rows
    )


def _curves(findings: Findings, drawn: set[tuple[int, int]]) -> str:
    """A figure for every link, in the order of the table. Those not `drawn` start hidden."""
    figures = []
    labels = node_labels(findings.table, findings.nodes)
    for edge, title, row in _records(findings):
        ends = edge.cause, edge.effect
        fields = [findings.table.sheet.fields[findings.nodes[k].variable] for k in ends]
        across, up = (
            Axis(
                f"{labels[k]} ({f.unit})" if f.unit else labels[k],
                _shown_levels(f),
            )
            for k, f in zip(ends, fields, strict=True)
        )
        about = f"{edge.verdict}, {row['shape']}"
        if row["slope"] is not None:
            about += f", slope {row['slope']:+.3g}"
            if edge.verdict == UNDECIDED:
                about += " if it points this way"
        if up.levels and edge.level is not None:
            level = up.levels[edge.level] or "a rare level"
            about += f"; the curve is the probability of {level}"
            up = Axis(f"probability of {level}")
        figures.append(
            f"<figure{'' if ends in drawn else ' hidden'}><figcaption><b>{escape(title)}</b><br>"
            f"<small>{escape(about)}</small></figcaption>"
            f"{plot(across, up, edge.curve, edge.points, BLUE if edge.linear else ORANGE)}"
            f"<small>{escape(findings.models[edge.effect])}</small></figure>"
        )
    return "\n".join(figures)


def _shown_levels(field: Field) -> list[str]:
    """Return a category's labels, with "" for each that so few rows have as to identify someone."""
    return [
        printable(label) if np.sum(field.values == k) >= MIN_SHOWN_ROWS else ""
        for k, label in enumerate(field.labels or ())
    ]
