"""One self-contained HTML page: the graph, the checks, and each edge's curve over its data."""

from base64 import b64encode
from html import escape

import losam
from losam.base.text_tables import html_page, html_table
from losam.discovery.findings import Findings, node_labels, printable
from losam.discovery.report.pictures import curve_picture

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
    checks = [f'<p class="alarm"><b>Warning.</b> {escape(text)}</p>' for text in findings.warnings]
    checks += [
        f"<p>{check.subject}: <b>nothing found</b>.</p>"
        for check in findings.checks
        if not check.warning
    ]
    body = [
        (
            f"<p>{len(findings.edges)} edges among {d} columns, from {n:,} rows. The graph is a "
            "hypothesis: it assumes that every common cause is in the table, and that there is no "
            "feedback within a row. A check that finds nothing does not prove its assumption.</p>"
        ),
        f'<div class="graph">{graph_svg[graph_svg.index("<svg") :]}</div>',
        f"<p>Order, causes first: {escape(', '.join(names[k] for k in findings.order))}.</p>",
        f'<h2>Checks</h2><div class="checks">{"".join(checks)}</div>',
        (
            "<h2>Edges</h2><p>Each curve is the fitted effect of one cause, in your units, with the"
            " effect's other causes averaged out. Strength is the share of the variation left by"
            " those other causes that this one explains. Confidence is the chance that the edge is"
            " there and points the right way, as calibrated on simulations; on real tables it runs"
            " high.</p>"
        ),
        f'<div class="curves">{_curves(findings)}</div>',
    ]
    if findings.stability:
        rows = findings.stability_rows(names)[1:]
        shown = [
            [*row[:2], f"{row[2]:.0%}", f"{row[3]:.0%}", *row[4:]] for row in rows if row[2] >= 0.1
        ]
        body += [
            (
                f"<h2>Stability</h2><p>The share of {findings.stability.finished} random halves of"
                " the rows with a direct edge, and with any path. Rarer edges, under a tenth, are"
                " in stability.csv.</p>"
            ),
            html_table(["Cause", "Effect", "Edge", "Path", *["Lag"] * findings.lagged], shown),
        ]
    known = [(f"prior knowledge: {k}", v) for k, v in (settings["knowledge"] or {}).items() if v]
    facts = [
        *(("input", line) for line in findings.notes),
        ("SHA-256", findings.table.checksum),
        ("method", f"{settings['method']}, seed {settings['seed']}, losam {losam.__version__}"),
        *known,
    ]
    body.append(f"<h2>Record</h2>{html_table(['', ''], facts)}")
    return html_page("Causal graph", "\n".join(body), STYLE)


def _curves(findings: Findings) -> str:
    figures, labels = [], node_labels(findings.table, findings.nodes)
    for edge, record in zip(
        findings.sorted_edges, findings.edge_records(findings.labels), strict=True
    ):
        ends = labels[edge.cause], labels[edge.effect]
        levels = [
            findings.table.levels[findings.nodes[k].variable] for k in (edge.cause, edge.effect)
        ]
        picture = curve_picture(edge, *ends, *(own and list(map(printable, own)) for own in levels))
        title = escape(" → ".join(ends))
        forms = {"confidence": ".2f", "strength": ".2g", "slope": "+.3g", "stability": ".0%"}
        facts = [
            f"{key} {record[key]:{form}}"
            for key, form in forms.items()
            if record.get(key) is not None
        ]
        about = ", ".join([record["shape"], *facts])
        figures.append(
            f"<figure><figcaption><b>{title}</b><br><small>{about}</small></figcaption>"
            f'<img alt="{title}" src="data:image/png;base64,{b64encode(picture).decode()}">'
            f"<small>{escape(findings.models[edge.effect])}</small></figure>"
        )
    return "\n".join(figures)
