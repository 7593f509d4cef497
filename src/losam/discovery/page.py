"""One self-contained HTML page: the graph, the checks, and each edge's curve over its data."""

from base64 import b64encode
from html import escape

import losam
from losam.discovery.assumptions import PASSED
from losam.discovery.findings import Findings
from losam.discovery.pictures import curve_picture
from losam.figures.text_tables import html_page, html_table

STYLE = (
    "body{max-width:62em;margin:2em auto;padding:0 1em;overflow-wrap:anywhere}"
    ".graph{overflow:auto;text-align:center}.graph svg{max-width:100%;height:auto}"
    ".checks p{padding:.4em .8em;margin:.4em 0;border-left:4px solid #0072B2}"
    ".checks .alarm{border-color:#D55E00;background:#FDF3EC}"
    ".curves{display:grid;grid-template-columns:repeat(auto-fill,minmax(17em,1fr));gap:1.2em}"
    "figure{margin:0}figure img{width:100%}small{color:#555}"
    "td:first-child{white-space:nowrap}"
)


def page(findings: Findings, graph_svg: str) -> str:
    names, settings = findings.labels, findings.settings
    n, d = findings.table.values.shape
    raised = {alarm.check for alarm in findings.alarms}
    checks = [f'<p class="alarm"><b>Warning.</b> {escape(text)}</p>' for text in findings.warnings]
    checks += [
        f"<p><b>Passed.</b> {text}</p>" for check, text in PASSED.items() if check not in raised
    ]
    body = [
        f"<p>{len(findings.edges)} edges among {d} columns, from {n:,} rows. The graph is a "
        "hypothesis: it assumes that every common cause is in the table, that there is no "
        "feedback, and that noise is added on to each effect.</p>",
        f'<div class="graph">{graph_svg[graph_svg.index("<svg") :]}</div>',
        f"<p>Order, causes first: {escape(', '.join(names[k] for k in findings.order))}.</p>",
        f'<h2>Checks</h2><div class="checks">{"".join(checks)}</div>',
        "<h2>Edges</h2><p>Each curve is the fitted effect of one cause, in your units, with the "
        "effect's other causes averaged out. Strength is the share of the variation left by those "
        "other causes that this one explains.</p>",
        f'<div class="curves">{_curves(findings)}</div>',
    ]
    if findings.stability:
        rows = findings.stability_rows(names)[1:]
        shown = [[*row[:2], *(f"{s:.0%}" for s in row[2:])] for row in rows if row[3] >= 0.2]
        body += [
            f"<h2>Stability</h2><p>The share of {findings.stability.finished} random halves of the "
            "rows with a direct edge, and with any path. Pairs under 20% are in stability.csv.</p>",
            html_table(["Cause", "Effect", "Edge", "Path"], shown),
        ]
    known = [(f"prior knowledge: {k}", v) for k, v in (settings["knowledge"] or {}).items() if v]
    facts = [
        *(("input", line) for line in findings.table.account()),
        ("SHA-256", findings.table.checksum),
        ("method", f"{settings['method']}, seed {settings['seed']}, losam {losam.__version__}"),
        *known,
    ]
    body.append(f"<h2>Record</h2>{html_table(['', ''], facts)}")
    return html_page("Causal graph", "\n".join(body), STYLE)


def _curves(findings: Findings) -> str:
    figures = []
    rows = findings.edge_rows(findings.labels)[1:]
    for edge, row in zip(findings.sorted_edges, rows, strict=True):
        cause, effect, strength, shape, *share = row
        picture = b64encode(curve_picture(edge, cause, effect)).decode()
        title = escape(f"{cause} → {effect}")
        facts = f"{shape}, strength {strength:.2f}" + "".join(f", stability {s:.0%}" for s in share)
        figures.append(
            f"<figure><figcaption><b>{title}</b><br><small>{facts}</small></figcaption>"
            f'<img alt="{title}" src="data:image/png;base64,{picture}"></figure>'
        )
    return "\n".join(figures)
