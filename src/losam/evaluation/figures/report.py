"""The report: each claim with its verdict and its figure, then all else, in one file."""

import re
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from losam.base.text_tables import html_page, html_table
from losam.evaluation.figures.intervals import deciding_intervals
from losam.evaluation.figures.verdicts import finding, tally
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
    " The paper's text and the authors' scripts differ. <b>LoSAM</b> and the simulator "
    "<b>scripts</b> follow the scripts, which made the paper's figures; <b>printed</b> marks the"
    " method or the simulator as the text describes it."
)
TRIAL = (
    "<p><b>This is a small trial, or an experiment of your own.</b> An independent rerun of"
    " Hiremath, Ghosal and Gan (UAI 2025) needs their settings, so none of their claims is tested"
    " here. For the verdicts, run <code>make redraw</code>, which draws them from the published"
    " scores in a few minutes.</p>"
)
RULE = (
    "A claim is <b>reproduced</b> if the 95% interval of each of its paired comparisons lies in the"
    " claimed range, <b>not reproduced</b> if one lies wholly outside it, and otherwise"
    " inconclusive. Those comparisons are then run on 300 new seeds, which decide; what they leave"
    " open is <b>too small to tell</b>. A claim is <b>not tested</b> unless"
    " the paper's own settings were run."
)
STYLE = """
body{max-width:66em;margin:2em auto;padding:0 1em;overflow-wrap:break-word}
figure{margin:1em 0;overflow-x:auto}img{display:block;max-width:100%;height:auto}
figcaption,small,figure p{color:#555}figure table{font-size:13px}
.verdict{white-space:nowrap;font-weight:600;padding:.1em .5em;border-radius:.3em;background:#eee}
.reproduced{background:#D5EFE6}.not-reproduced{background:#FBE0CF}.inconclusive,.too-small-to-tell{background:#FBF3CF}
section{border-top:1px solid #ddd;margin-top:1.5em}h3{margin-bottom:.3em}
details{border-top:1px solid #ddd;padding:.5em 0}summary{font-weight:600;cursor:pointer}
.joined{border-left:4px solid #FF0090;padding-left:1em}
"""


def report_page(
    claims: list[Claim],
    runs: pd.DataFrame,
    record: dict[str, Any],
    figures: dict[str, Any],
    folder: Path,
    joined: Sequence[dict[str, Any]] = (),
) -> str:
    """The reviewer's report, as one page of HTML."""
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
    rows = []
    sections = []
    contents = []
    shown = set[str]()
    for claim, where in zip(claims, SHOWN_IN, strict=True):
        names = [by_paper[part] for part in where.split(" and ") if part in by_paper]
        names = names if claim.verdict != NOT_TESTED or claim.number == len(claims) else []
        new = [name for name in names if name not in shown]
        link = f'<a href="#{names[0]}">{where}</a>' if names else where
        verdict = f'<span class="verdict {claim.overall.replace(" ", "-")}">{claim.overall}</span>'
        rows.append(
            f"<tr><td>{claim.number}</td><td><b>{escape(claim.text)}</b><br>{escape(finding(claim))}"
            f"</td><td>{verdict}</td><td>{claim.verdict}</td><td>{link}</td></tr>"
        )
        if names:
            pictures = (
                "".join(_figure(name, figures[name], folder) for name in new)
                or f"<p>See {link}.</p>"
            )
            contents.append(f'<a href="#claim-{claim.number}">{claim.number}</a>')
            sections.append(
                f'<section id="claim-{claim.number}"><h3>{claim.number}. {escape(claim.text)}'
                f" {verdict}</h3>{deciding_intervals(claim)}{pictures}</section>"
            )
        shown.update(new)
    rest = [(name, spec) for name, spec in figures.items() if name not in shown]
    others = []
    trial = all(claim.overall == NOT_TESTED for claim in claims)
    for title, group in groupby(rest, key=lambda item: item[1]["title"]):
        pictures = "".join(_figure(name, spec, folder) for name, spec in group)
        opening = "<details open>" if trial else "<details>"
        others.append(f"{opening}<summary>{escape(title)}</summary>{pictures}</details>")
    parts = ['<a href="#verdicts">the verdicts</a>']
    if contents:
        parts.append(f"the evidence on claim {', '.join(contents)}")
    if others:
        parts.append('<a href="#others">the other figures and tables</a>')
    body = [
        *(_standing(runs, **newcomer) for newcomer in joined),
        TRIAL
        if trial
        else "<p>An independent rerun of the evaluation in Hiremath, Ghosal and Gan (UAI 2025). Of"
        f" its ten claims: <b>{tally(claims)}</b>.</p>",
        f"<nav><b>Contents:</b> {'; '.join(parts)}.</nav>",
        f"<p>{TERMS}</p>",
        (
            '<table id="verdicts"><tr><th></th><th>Claim, and what we found [95% interval]'
            f"</th><th>Verdict</th><th>On the paper's 30 seeds alone</th>"
            f"<th>In the paper</th></tr>{''.join(rows)}</table>"
        ),
        (
            f"<p><small>{RULE} {len(runs):,} runs, of which {(runs['status'] != 'ok').sum():,}"
            f" failed. {escape(machines)}</small></p>"
        ),
        *(["<h2>The claims and their figures</h2>", *sections] if sections else []),
        *(['<h2 id="others">Other figures and tables</h2>', *others] if others else []),
    ]
    return html_page(TITLE, "\n".join(body), STYLE)


def _standing(
    runs: pd.DataFrame, method: str, label: str, experiments: list[dict[str, Any]]
) -> str:
    """A joined method's rank in each of its experiments, among the methods on all its data sets."""
    rows = []
    for experiment in experiments:
        everywhere = set.intersection(*map(set, experiment["runs"].values()))
        chosen = runs[runs["dataset"].isin(experiment["runs"]) & runs["method"].isin(everywhere)]
        chosen = chosen[chosen["seed"].isin(range(*experiment["seeds"]))]
        means = chosen.groupby("method")[["a_top", "f1"]].mean()
        ranks = means.round(6).rank(ascending=False, method="min")
        cells = [
            f"{ranks.at[method, k]:.0f} of {len(means)} ({means.at[method, k]:.2f})"
            if method in means.index and pd.notna(means.at[method, k])
            else "no score"
            for k in means
        ]
        rows.append(
            [
                experiment["title"],
                *cells,
                (chosen.query("method == @method")["status"] != "ok").sum(),
            ]
        )
    header = ["Experiment", "Rank by mean A_top", "Rank by mean F1", "Failed runs"]
    return (
        f'<div class="joined"><h2>Your method: {escape(label)}</h2>{html_table(header, rows)}</div>'
    )


def _machine(record: dict[str, Any]) -> str:
    return (
        f"{record['cores']} cores of {record['processor']} ({record['system']}, commit"
        f" {str(record['commit'])[:7]})"
    )


def _figure(name: str, spec: dict[str, Any], folder: Path) -> str:
    lead = f"<b>{escape(spec['paper'])} of the paper, rerun.</b> " if spec["paper"] else ""
    lead += f"Seeds {spec['seeds'][0]} to {spec['seeds'][1] - 1}. "
    if not (picture := folder / f"{name}.png").exists():
        (table,) = re.findall(
            "</h1><p>(.*)</body>", (folder / f"{name}.html").read_text("utf-8"), re.DOTALL
        )
        return f'<figure id="{name}"><p>{lead}{table}</figure>'
    content = picture.read_bytes()
    caption = escape(spec["caption"])
    width = int.from_bytes(content[16:20]) * 2 // 3  # of the PNG, which is drawn for print
    image = (
        f'<img width="{width}" alt="{caption}"'
        f' src="data:image/png;base64,{b64encode(content).decode()}">'
    )
    return f'<figure id="{name}"><figcaption>{lead}{caption}</figcaption>{image}</figure>'
