"""The report: each claim with its verdict and its figure, then all else, in one file."""

from collections import defaultdict
from collections.abc import Sequence
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from losam.base.messages import plural
from losam.base.text_tables import html_page, html_table
from losam.evaluation.figures.embedding import embedded
from losam.evaluation.figures.findings import OURS, finding, tally, verdict_of
from losam.evaluation.figures.intervals import deciding_intervals
from losam.evaluation.figures.theorem_section import theorem_section
from losam.evaluation.metrics.judging import Claim
from losam.evaluation.metrics.paired import NOT_TESTED
from losam.evaluation.plan.experiments import PAPER_NUMBER

TITLE = "LoSAM: the paper's claims, rerun"
SCRIPTS = "https://github.com/Sujai1/local-search-discovery"
TERMS = (
    "<b>A_top</b> is the share of true edges whose cause comes before its effect in the order"
    " found: 1 is perfect, and a random order gets 0.5. <b>F1</b> scores the directed edges, from 0"
    " to 1. <b>SHD</b> counts wrong edges, a reversed one twice. <b>p</b> is the share of linear"
    " mechanisms, and ER1 and ER2 are random graphs with one and two edges for each variable."
    f" The paper's text and <a href=\"{SCRIPTS}\">the authors' scripts</a> differ."
    " <b>LoSAM</b> and the simulator "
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
    " open is <b>too small to tell</b>. A pass by under a tenth of an interval's half-width is"
    " <b>borderline</b>. A claim is <b>not tested</b> unless the paper's own settings were run."
)
STYLE = """
body{max-width:66em;margin:2em auto;padding:0 1em;overflow-wrap:break-word}
figure{margin:1em 0;overflow-x:auto}img{display:block;max-width:100%;height:auto}
figcaption,small,figure p{color:#555}figure table{font-size:13px}
.verdict{display:inline-block;font-weight:600;padding:.1em .5em;border-radius:.3em;background:#eee}
.reproduced{background:#D5EFE6}.not-reproduced{background:#FBE0CF}
.inconclusive,.too-small-to-tell,.reproduced-in-part{background:#FBF3CF}
section{border-top:1px solid #ddd;margin-top:1.5em}h3{margin-bottom:.3em}
details{border-top:1px solid #ddd;padding:.5em 0}summary{font-weight:600;cursor:pointer}
.joined{border-left:4px solid #FF0090;padding-left:1em;overflow-x:auto}
.narrow{display:none}#verdicts p{margin:.3em 0}
@media(max-width:45em){
#verdicts tr,#verdicts td{display:block}#verdicts tr:first-child{display:none}
#verdicts tr{border-top:1px solid #ddd;padding:.6em 0}#verdicts td{border:0;padding:.15em 0}
#verdicts td:first-child:before{content:"Claim "}.narrow{display:inline;color:#555}
.intervals tr{display:flex;flex-wrap:wrap;border-bottom:1px solid #ddd;padding:.3em 0}
.intervals tr:first-child{display:none}.intervals td{border:0;padding:.1em .6em .1em 0}
.intervals td:nth-child(3):before{content:"seeds "}
.intervals td:last-child{flex-basis:100%}#index td,#index th{padding:.3em .5em .3em 0}
}
"""


def report_page(
    claims: list[Claim],
    runs: pd.DataFrame,
    record: dict[str, Any],
    figures: dict[str, Any],
    folder: Path,
    joined: Sequence[dict[str, Any]] = (),
    theorems: Sequence[str] = (),
) -> str:
    """The reviewer's report on the results in `folder`, as one page of HTML."""
    trial = all(claim.overall == NOT_TESTED for claim in claims)
    evidence = {claim.number: _figures_of(claim, figures) for claim in claims}
    shown = set[str]()
    sections = []
    for claim in claims:
        if names := evidence[claim.number]:
            new = [name for name in names if name not in shown]
            pictures = "".join(_figure(name, figures[name], folder) for name in new)
            sections.append(
                f'<section id="claim-{claim.number}"><h3>{claim.number}. {escape(claim.text)}'
                f" {_badge(claim)}</h3><p><small>{_source(claim, figures)}</small></p>"
                f"{deciding_intervals(claim)}{pictures}</section>"
            )
            shown.update(new)
    rest = [(name, spec) for name, spec in figures.items() if name not in shown]
    others = []
    for title, group in groupby(rest, key=lambda item: item[1]["title"]):
        pictures = "".join(_figure(name, spec, folder) for name, spec in group)
        opening = "<details open>" if trial else "<details>"
        others.append(f"{opening}<summary>{escape(title)}</summary>{pictures}</details>")
    index = _index(figures, evidence)

    contents = ['<a href="#verdicts">the verdicts</a>']
    if index:
        contents.append('<a href="#index">the figures by their numbers in the paper</a>')
    if sections:
        links = (f'<a href="#claim-{k}">{k}</a>' for k, names in evidence.items() if names)
        contents.append(f"the evidence on claim {', '.join(links)}")
    if theorems:
        contents.append('<a href="#theorems">the theorems</a>')
    if others:
        contents.append('<a href="#others">the other figures and tables</a>')
    introduction = (
        "<p>An independent rerun of the evaluation in Hiremath, Ghosal and Gan (UAI 2025). Of its"
        f" ten claims: <b>{tally(claims)}</b>.</p>"
    )
    body = [
        *(_standing(runs, **newcomer) for newcomer in joined),
        TRIAL if trial else introduction,
        f"<nav><b>Contents:</b> {'; '.join(contents)}.</nav>",
        f"<p>{TERMS}</p>",
        _verdicts(claims, figures),
        (
            f"<p><small>{RULE} {escape(OURS)} {len(runs):,} runs, of which"
            f" {(runs['status'] != 'ok').sum():,} failed. {escape(_machines(record))}</small></p>"
        ),
        index,
        *(["<h2>The claims and their figures</h2>", *sections] if sections else []),
        theorem_section(folder / "theorems", theorems, runs) if theorems else "",
        *(['<h2 id="others">Other figures and tables</h2>', *others] if others else []),
    ]
    return html_page(TITLE, "\n".join(body), STYLE)


def _figures_of(claim: Claim, figures: dict[str, Any]) -> list[str]:
    """The paper's own figures for a claim that was tested, and then those that the config adds."""
    if claim.overall == NOT_TESTED:
        return []
    return [
        *(name for name, spec in figures.items() if spec["paper"] in claim.figures),
        *(name for name, spec in figures.items() if claim.number in (spec.get("claims") or ())),
    ]


def _badge(claim: Claim) -> str:
    return f'<span class="verdict {claim.overall.replace(" ", "-")}">{verdict_of(claim)}</span>'


def _source(claim: Claim, figures: dict[str, Any]) -> str:
    """Where the paper makes a claim, with a link to each figure that is on the page."""
    names = {spec["paper"]: name for name, spec in figures.items()}
    links = [
        f'<a href="#{names[number]}">{number}</a>' if number in names else number
        for number in claim.figures
    ]
    return f"In the paper: {claim.section}; {', '.join(links)}."


def _verdicts(claims: list[Claim], figures: dict[str, Any]) -> str:
    without = "Without the 300 new seeds"
    rows = [
        f"<tr><td>{claim.number}</td><td><b>{escape(claim.text)}</b>"
        f"<br><small>{_source(claim, figures)}</small>"
        f"{''.join(f'<p>{escape(line)}</p>' for line in finding(claim).splitlines())}</td>"
        f"<td>{_badge(claim)}</td>"
        f'<td><span class="narrow">{without}: </span>{claim.verdict}</td></tr>'
        for claim in claims
    ]
    return (
        '<table id="verdicts"><tr><th></th><th>Claim, and what we found [95% interval]</th>'
        f"<th>Verdict</th><th>{without}</th></tr>{''.join(rows)}</table>"
    )


def _index(figures: dict[str, Any], evidence: dict[int, list[str]]) -> str:
    """The paper's figures and then its tables, by their numbers."""
    numbered = [name for name, spec in figures.items() if PAPER_NUMBER.fullmatch(spec["paper"])]

    def place(name: str) -> tuple[str, int]:
        kind, number = figures[name]["paper"].split()
        return kind, int(number)

    rows = []
    for name in sorted(numbered, key=place):
        spec = figures[name]
        claims = ", ".join(
            f'<a href="#claim-{k}">{k}</a>' for k, names in evidence.items() if name in names
        )
        shows = escape(spec["caption"].split(". ")[0].removesuffix("."))
        if spec["kind"] == "runtime":
            shows = f"Run times: {shows}"
        number = spec["paper"].replace(" ", "&nbsp;")
        rows.append(
            f'<tr><td><a href="#{name}">{number}</a></td><td>{shows}</td><td>{claims}</td></tr>'
        )
    if not rows:
        return ""
    return (
        '<h2>The paper\'s figures and tables</h2><table id="index"><tr><th></th><th>Shows</th>'
        f"<th>Claims</th></tr>{''.join(rows)}</table>"
    )


def _machines(record: dict[str, Any]) -> str:
    machines = f"The fits ran on {_machine(record)}."
    if "published" in record:
        machines = (
            f"The published fits ran on {_machine(record['published'])}, and the joined ones on"
            f" {_machine(record)}."
        )
    if "earlier" in record:
        machines += (
            " Those whose method had not changed were kept from earlier, on"
            f" {_machine(*record['earlier'])}."
        )
    return machines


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


def _machine(*records: dict[str, Any]) -> str:
    """Each kind of hardware once, with the commits that ran on it."""
    commits = defaultdict(list)
    for record in records:
        hardware = f"{record['cores']} cores of {record['processor']}", record["system"]
        commits[hardware].append(str(record["commit"])[:7])
    return " and ".join(
        f"{cores} ({system}, {plural('commit', len(ran))} {', '.join(ran)})"
        for (cores, system), ran in commits.items()
    )


def _figure(name: str, spec: dict[str, Any], folder: Path) -> str:
    lead = f"<b>{escape(spec['paper'])} of the paper, rerun.</b> " if spec["paper"] else ""
    lead += f"Seeds {spec['seeds'][0]} to {spec['seeds'][1] - 1}. "
    return embedded(folder / "figures" / name, lead, spec["caption"])
