"""One self-contained HTML page: the counts, the graph, the checks, the links and their curves."""

import re
from base64 import b64encode
from html import escape
from typing import Any

import losam
from losam.base.text_tables import html_page, html_table
from losam.discovery.edges import Edge
from losam.discovery.findings import Findings, node_labels, printable
from losam.discovery.report.pictures import curve_picture, drawn_edges, graph_picture
from losam.discovery.report.settling import script, settling_section
from losam.methods.refined.edge_probabilities import UNDECIDED

STYLE = """
body{max-width:62em;margin:2em auto;padding:0 1em;overflow-wrap:break-word}
.headline{font-size:1.35em;font-weight:600;margin:.2em 0}
.graph{overflow:auto;text-align:center}.graph svg{max-width:100%;height:auto}
.checks p,.advice{padding:.4em .8em;margin:.4em 0;border-left:4px solid #0072B2}
.checks .alarm{border-color:#D55E00;background:#FDF3EC}.advice{background:#EEF5FA}
.curves{display:grid;grid-template-columns:repeat(auto-fill,minmax(17em,1fr));gap:1.2em}
figure{margin:0}figure img{width:100%}small{color:#555}#links{max-height:32em;overflow:auto}
#links th{position:sticky;top:0;background:white}#search{font:inherit;padding:.2em .4em}
.settle{display:flex;flex-wrap:wrap;gap:0 3em;align-items:start}#tiers td+td{text-align:center}
.copy{display:flex;gap:.6em;align-items:center}
pre{flex:1;white-space:pre-wrap;overflow-wrap:anywhere;
background:#F3F5F7;padding:.6em;margin:.3em 0}
"""
FORMS = {"link": ".2f", "direction": ".2f", "strength": ".2g", "slope": "+.3g", "stability": ".0%"}
LEAST_SCALE = 0.7  # of the picture on the page: legible labels against scrolling
NOTEBOOK_ROWS = 30  # links shown in a notebook; the saved page has all


def page(findings: Findings, graph_svg: str) -> str:
    """The whole of report.html."""
    (n, d), settings = findings.table.values.shape, findings.settings
    passed = [check.subject for check in findings.checks if check.subject and not check.warning]
    body = [
        f'<p class="headline">{findings.headline}</p>',
        f"<p>Among {d:,} columns, from {n:,} rows. Only a decided or given link has an arrowhead."
        " The data do not show which way an undecided one points, and on real tables about one"
        " decided arrow in ten is wrong too. The graph is a hypothesis: it assumes that every"
        " common cause is in the table, and that there is no feedback within a row.</p>",
        _graph(graph_svg),
        f'<h2>Checks</h2><div class="checks">{_warnings(findings)}',
        *(f"<p>{subject}: <b>nothing found</b>.</p>" for subject in passed),
        "</div><p><small>A check that finds nothing does not prove its assumption.</small></p>",
        "<h2>Links</h2><p><b>Link</b> is the chance that the two are directly linked, and"
        " <b>direction</b> the chance that the best guess points the right way if they are."
        " <b>Strength</b> is the share of the variation left by the effect's other causes that this"
        " one explains. <b>A slope holds only if its direction does.</b></p>",
        '<input id="search" type="search" placeholder="Search" aria-label="Search the links">',
        f'<div id="links">{_links(findings)}</div>',
    ]
    if any(edge.verdict == UNDECIDED for edge in findings.edges):
        advice = "".join(
            f'<p class="advice">{escape(t[0].upper() + t[1:])}.</p>' for t in findings.advice
        )
        body.append(settling_section(findings, advice))
    body.append(
        "<h2>Curves</h2><p>Each is the fit of one link of the picture, read as the best guess has"
        " it, in your units and with the other causes averaged out.</p>"
        f'<div class="curves">{_curves(findings)}</div>'
    )
    if findings.stability:
        rows = findings.stability_rows(findings.labels)[1:]
        shown = [[*r[:2], f"{r[2]:.0%}", f"{r[3]:.0%}", *r[4:]] for r in rows if r[2] >= 0.1]
        body += [
            f"<h2>Stability</h2><p>The share of {findings.stability.finished} random halves of the"
            " rows with a direct edge, and with any path. Rarer edges, under a tenth, are in"
            " stability.csv.</p>",
            html_table(["Cause", "Effect", "Edge", "Path", *["Lag"] * findings.lagged], shown),
        ]
    facts = [
        *(("input", line) for line in findings.notes if line not in findings.advice),
        ("SHA-256", findings.table.checksum),
        ("method", f"{settings['method']}, seed {settings['seed']}, losam {losam.__version__}"),
        *((f"known {key}", value) for key, value in (settings["knowledge"] or {}).items() if value),
    ]
    body += [f"<h2>Record</h2>{html_table(['', ''], facts)}", script()]
    return html_page("Causal graph", "\n".join(body), STYLE)


def notebook_view(findings: Findings) -> str:
    """A fragment with no script: the counts, the graph, the warnings and the first links."""
    picture = b64encode(graph_picture(findings)[0]).decode()
    return (
        f"<div><p><b>{findings.headline}</b></p>"
        f'<img alt="The graph" style="max-width:100%" src="data:image/svg+xml;base64,{picture}">'
        f"{_warnings(findings)}{_links(findings, NOTEBOOK_ROWS)}</div>"
    )


def _graph(svg: str) -> str:
    """The picture, shrunk to fit the page while its labels can be read, and scrolled past that."""
    svg = svg[svg.index("<svg") :]
    least = LEAST_SCALE * float(re.findall(r'width="([\d.]+)pt"', svg)[0])
    return f'<div class="graph"><div style="min-width:{least:.0f}pt">{svg}</div></div>'


def _warnings(findings: Findings) -> str:
    return "".join(f'<p class="alarm"><b>Warning.</b> {escape(t)}</p>' for t in findings.warnings)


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


def _curves(findings: Findings) -> str:
    figures, labels = [], node_labels(findings.table, findings.nodes)
    drawn = {(edge.cause, edge.effect) for edge in drawn_edges(findings)}
    for edge, title, row in _records(findings):
        if (ends := (edge.cause, edge.effect)) not in drawn:
            continue
        fields = [findings.table.sheet.fields[findings.nodes[k].variable] for k in ends]
        axes = [
            labels[k][:28] + f" ({f.unit})" * bool(f.unit)
            for k, f in zip(ends, fields, strict=True)
        ]
        levels = [field.labels and list(map(printable, field.labels)) for field in fields]
        picture = b64encode(curve_picture(edge, axes[0], axes[1], levels[0], levels[1])).decode()
        about = f"{edge.verdict}, {row['shape']}"
        if row["slope"] is not None:
            about += f", slope {row['slope']:+.3g}" + " if it points this way" * (
                edge.verdict == UNDECIDED
            )
        if fields[1].labels and edge.level is not None:
            about += f"; the curve is the chance of {fields[1].labels[edge.level]}"
        figures.append(
            f"<figure><figcaption><b>{escape(title)}</b><br><small>{escape(about)}</small></figcaption>"
            f'<img alt="{escape(title)}" src="data:image/png;base64,{picture}">'
            f"<small>{escape(findings.models[edge.effect])}</small></figure>"
        )
    return "\n".join(figures)
