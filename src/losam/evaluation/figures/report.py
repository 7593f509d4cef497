"""The report: each claim with its verdict and its figure, then all else, in one file."""

import re
from base64 import b64encode
from collections import Counter
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from losam.base.text_tables import html_page
from losam.evaluation.figures.verdicts import confirmation, evidence
from losam.evaluation.metrics.claims import Claim
from losam.evaluation.metrics.paired import NOT_TESTED

TITLE = "LoSAM: the paper's claims, rerun"
SHOWN_IN = [
    *("Figure 3", "Figure 3", "Figure 4", "Figure 5", "Figure 6 and Figure 8"),
    *("Figure 9", "Figure 10", "Figure 11", "Table 2", "Table 3"),
]
TERMS = (
    "<b>A_top</b> is the share of true edges whose cause comes before its effect in the order"
    " found: 1 is perfect, and a random order gets 0.5. <b>F1</b> scores the directed edges, from 0"
    " to 1. <b>SHD</b> counts wrong edges, a reversed one twice. <b>p</b> is the share of linear"
    " mechanisms, and ER1 and ER2 are random graphs with one and two edges for each variable."
)
RULE = (
    "A claim is <b>reproduced</b> if the 95% interval of each of its paired comparisons lies in the"
    " claimed range, <b>not reproduced</b> if one lies wholly outside it, and otherwise"
    " <b>inconclusive</b>. It is <b>not tested</b> unless the paper's own settings were run."
)
STYLE = """
body{max-width:66em;margin:2em auto;padding:0 1em;overflow-wrap:break-word}
figure{margin:1em 0;overflow-x:auto}img{display:block;max-width:100%;height:auto}
figcaption,small,figure p{color:#555}figure table{font-size:13px}
.verdict{white-space:nowrap;font-weight:600;padding:.1em .5em;border-radius:.3em;background:#eee}
.reproduced{background:#D5EFE6}.not-reproduced{background:#FBE0CF}.inconclusive{background:#FBF3CF}
section{border-top:1px solid #ddd;margin-top:1.5em}h3{margin-bottom:.3em}
"""


def report_page(
    claims: list[Claim],
    runs: pd.DataFrame,
    record: dict[str, Any],
    figures: dict[str, Any],
    folder: Path,
) -> str:
    tally = ", ".join(
        f"{count} {verdict}" for verdict, count in Counter(c.verdict for c in claims).most_common()
    )
    machines = f"The fits ran on {_machine(record)}."
    if "published" in record:
        machines = (
            f"The published fits ran on {_machine(record['published'])}, and the joined ones on"
            f" {_machine(record)}."
        )
    if "earlier" in record:
        machines += (
            " Those whose method had not changed were kept from earlier, on"
            f" {' and '.join(map(_machine, record['earlier']))}."
        )
    by_paper = {spec["paper"]: name for name, spec in figures.items() if spec["paper"]}
    rows, sections, shown = [], [], set[str]()
    for claim, where in zip(claims, SHOWN_IN, strict=True):
        names = [by_paper[part] for part in where.split(" and ") if part in by_paper]
        names = names if claim.verdict != NOT_TESTED or claim.number == len(claims) else []
        new = [name for name in names if name not in shown]
        link = f'<a href="#{names[0]}">{where}</a>' if names else where
        again = f"<br><small>On 300 new seeds, {escape(confirmation(claim))}</small>" * bool(
            claim.confirmation
        )
        verdict = f'<span class="verdict {claim.verdict.replace(" ", "-")}">{claim.verdict}</span>'
        rows.append(
            f"<tr><td>{claim.number}</td><td>{escape(claim.text)}<br><small>{escape(evidence(claim))}.</small>{again}</td><td>{verdict}</td><td>{link}</td></tr>"
        )
        if names:
            pictures = (
                "".join(_figure(name, figures[name], folder) for name in new)
                or f"<p>See {link}.</p>"
            )
            sections.append(
                f"<section><h3>{claim.number}. {escape(claim.text)}"
                f" {verdict}</h3>{pictures}</section>"
            )
        shown.update(new)
    rest = [(name, spec) for name, spec in figures.items() if name not in shown]
    others = []
    for title, group in groupby(rest, key=lambda item: item[1]["title"]):
        pictures = "".join(_figure(name, spec, folder) for name, spec in group)
        others.append(f"<section><h3>{escape(title)}</h3>{pictures}</section>")
    body = [
        (
            "<p>An independent rerun of the evaluation in Hiremath, Ghosal and Gan (UAI 2025). Of"
            f" its ten claims: <b>{tally}</b>.</p>"
        ),
        f"<p>{TERMS}</p>",
        (
            '<table id="verdicts"><tr><th></th><th>Claim, and the least favourable lead of LoSAM'
            f" [95%]</th><th>Verdict</th><th>In the paper</th></tr>{''.join(rows)}</table>"
        ),
        (
            f"<p><small>{RULE} {len(runs):,} runs, of which {(runs['status'] != 'ok').sum():,}"
            f" failed. {escape(machines)}</small></p>"
        ),
        *(["<h2>The claims and their figures</h2>", *sections] if sections else []),
        *(
            [f"<h2>{'Other f' if sections else 'F'}igures and tables</h2>", *others]
            if others
            else []
        ),
    ]
    return html_page(TITLE, "\n".join(body), STYLE)


def _machine(record: dict[str, Any]) -> str:
    return (
        f"{record['cores']} cores of {record['processor']} ({record['system']}, commit"
        f" {str(record['commit'])[:7]})"
    )


def _figure(name: str, spec: dict[str, Any], folder: Path) -> str:
    lead = f"<b>{escape(spec['paper'])} of the paper, rerun.</b> " * bool(spec["paper"])
    if not (picture := folder / f"{name}.png").exists():
        (table,) = re.findall(
            "</h1><p>(.*)</body>", (folder / f"{name}.html").read_text("utf-8"), re.DOTALL
        )
        return f'<figure id="{name}"><p>{lead}{table}</figure>'
    content, caption = picture.read_bytes(), escape(spec["caption"])
    width = int.from_bytes(content[16:20]) * 3 // 5  # of the PNG, which is drawn for print
    image = (
        f'<img width="{width}" alt="{caption}"'
        f' src="data:image/png;base64,{b64encode(content).decode()}">'
    )
    return f'<figure id="{name}"><figcaption>{lead}{caption}</figcaption>{image}</figure>'
