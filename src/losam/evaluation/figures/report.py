"""The report: each claim with its verdict and its figure, then all else, in one file."""

from collections import defaultdict
from collections.abc import Sequence
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from losam.base.messages import plural
from losam.base.text_tables import html_page
from losam.evaluation.figures import forest
from losam.evaluation.figures.embedding import embedded
from losam.evaluation.figures.explanations import explanation
from losam.evaluation.figures.findings import OURS, finding, remarks, tally, verdict_of
from losam.evaluation.figures.intervals import deciding_intervals
from losam.evaluation.figures.standing import standing
from losam.evaluation.figures.theorem_section import theorem_section
from losam.evaluation.metrics.judging import TIME_RATIO, Claim
from losam.evaluation.metrics.paired import NOT_TESTED
from losam.evaluation.plan.experiments import PAPER_NUMBER

TITLE = "LoSAM: the paper's claims, rerun"
SCRIPTS = "https://github.com/Sujai1/local-search-discovery"
TERMS = (
    "<b>A_top</b> is the share of true edges whose cause comes before its effect in the order"
    " found: 1 is perfect, and a random order gets 0.5. <b>F1</b> scores the directed edges, from 0"
    " to 1. <b>SHD</b>, the structural Hamming distance, counts wrong edges, a reversed one twice."
    " A difference is always the first method's score minus the other's, so a negative difference"
    " in SHD means fewer errors. <b>CI</b> is the confidence interval. <b>p</b> is the share of"
    " linear mechanisms, and ER1 and ER2 are Erdős–Rényi graphs with one and two edges for each"
    f" variable. The paper's text and <a href=\"{SCRIPTS}\">the authors' scripts</a> differ."
    " <b>LoSAM</b> and the simulator <b>scripts</b> follow the scripts, which made the paper's"
    " figures; <b>printed</b> marks the method or the simulator as the text describes it."
    " <b>LoSAM (refined)</b> is our own method and not the paper's: a score-based search that"
    " starts from LoSAM's order. It plays no part in any verdict."
)
FIDELITY = (
    "The baselines are our own implementations. On six reference data sets, our SCORE, NoGAM, CaPS,"
    " CAM, NHTS and DirectLiNGAM return exactly the originals' orders, and our pruning their edges."
    " RESIT's forest draws other random numbers than lingam's. We have not contacted the authors."
)
TRIAL = (
    "<p><b>This is a small trial, or an experiment of your own.</b> An independent rerun of"
    " Hiremath, Ghosal and Gan (UAI 2025) needs their settings, so none of their claims is tested"
    " here. For the verdicts, run <code>make redraw</code>, which draws them from the published"
    " scores in a few minutes.</p>"
)
RULE = (
    "A claim is <b>reproduced</b> if the 95% CI of each of its paired comparisons lies in the"
    " claimed range, <b>not reproduced</b> if one lies wholly outside it, and otherwise"
    " inconclusive. Those comparisons are then run on 300 new seeds, which decide; what they leave"
    " open is <b>too small to tell</b>. A pass by under a tenth of an interval's half-width is"
    " <b>borderline</b>. A comparison in which a run failed decides nothing. A claim is <b>not"
    " tested</b> unless the paper's own settings were run."
)
STYLE = Path(__file__).with_name("report.css")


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
        if claim.overall != NOT_TESTED or evidence[claim.number]:
            new = {name: figures[name] for name in evidence[claim.number] if name not in shown}
            earlier = [name for name in evidence[claim.number] if name in shown]
            sections.append(_section(claim, runs, new, earlier, folder))
            shown.update(new)
    rest = [(name, spec) for name, spec in figures.items() if name not in shown]
    others = []
    for title, group in groupby(rest, key=lambda item: item[1]["title"]):
        pictures = "".join(_figure(name, spec, folder) for name, spec in group)
        opening = "<details open>" if trial else "<details>"
        others.append(f"{opening}<summary>{escape(title)}</summary>{pictures}</details>")
    index = _index(figures, evidence)

    contents = ['<a href="#claims">the verdicts</a>']
    if index:
        contents.append('<a href="#index">the figures by their numbers in the paper</a>')
    if sections:
        contents.append('<a href="#evidence">the evidence on each claim</a>')
    if theorems:
        contents.append('<a href="#theorems">the theorems</a>')
    if others:
        contents.append('<a href="#others">the other figures and tables</a>')
    introduction = (
        "<p>An independent rerun of the evaluation in Hiremath, Ghosal and Gan (UAI 2025). Of its"
        f" ten claims: <b>{tally(claims)}</b>.</p>"
    )
    body = [
        *(standing(runs, **newcomer) for newcomer in joined),
        TRIAL if trial else introduction + embedded(folder / "verdicts", "", forest.CAPTION),
        f"<nav><b>Contents:</b> {'; '.join(contents)}.</nav>",
        f"<p>{TERMS}</p>",
        _verdicts(claims, runs, evidence),
        f"<p>{FIDELITY}</p>",
        (
            f"<p><small>{RULE} {escape(OURS)} {len(runs):,} runs, of which"
            f" {(runs['status'] != 'ok').sum():,} failed. {escape(_machines(record))}</small></p>"
        ),
        index,
        *(['<h2 id="evidence">The evidence on each claim</h2>', *sections] if sections else []),
        theorem_section(folder / "theorems", theorems, runs) if theorems else "",
        *(['<h2 id="others">Other figures and tables</h2>', *others] if others else []),
    ]
    return html_page(TITLE, "\n".join(body), STYLE.read_text("utf-8"))


def comparison_page(
    runs: pd.DataFrame,
    record: dict[str, Any],
    figures: dict[str, Any],
    folder: Path,
    joined: Sequence[dict[str, Any]],
) -> str:
    """Return the report on methods that joined stored scores, as one page of HTML."""
    fitted = runs.loc[runs["machine"] == "here", "method"]
    provenance = (
        f"{len(runs) - len(fitted):,} runs were borrowed from the published scores, as their data,"
        f" method, parameters and pruning are what this config asks for. {len(fitted):,} were"
        f" fitted here{': ' if len(fitted) else ''}{', '.join(fitted.unique())}."
        f" {(runs['status'] != 'ok').sum():,} failed. {_machines(record)}"
    )
    body = [standing(runs, **newcomer) for newcomer in joined]
    body += [f"<p>{escape(provenance)}</p>", f"<p>{TERMS}</p>"]
    for title, group in groupby(figures.items(), key=lambda item: item[1]["title"]):
        body += [f"<h2>{escape(title)}</h2>", *(_figure(*item, folder) for item in group)]
    body.append("<p>For the verdicts on the paper's claims, run <code>make redraw</code>.</p>")
    return html_page(
        "A comparison with LoSAM and its baselines", "\n".join(body), STYLE.read_text("utf-8")
    )


def _figures_of(claim: Claim, figures: dict[str, Any]) -> list[str]:
    """Return the figures that show a tested claim, those whose seeds decided it first."""
    if all(c.overall == NOT_TESTED for c in (claim, claim.variant or claim)):
        return []
    # The paper's run-time tables are rerun with our compiled code, which that claim is not about.
    in_paper = claim.figures if claim.comparisons[0].metric != TIME_RATIO else ()
    names = [
        name
        for name, spec in figures.items()
        if spec["paper"] in in_paper or claim.number in (spec.get("claims") or ())
    ]
    return sorted(names, key=lambda name: not _has_deciding_seeds(claim, figures[name]))


def _deciding_seeds(claim: Claim) -> list[range]:
    deciding = (part.deciding for part in claim.parts or [claim])
    return list(dict.fromkeys(c.seeds for c in deciding if c))


def _has_deciding_seeds(claim: Claim, spec: dict[str, Any]) -> bool:
    return range(*spec["seeds"]) in _deciding_seeds(claim)


def _section(
    claim: Claim, runs: pd.DataFrame, figures: dict[str, Any], earlier: list[str], folder: Path
) -> str:
    """Return a claim's evidence: what decides it, and its figures, or links to them above."""
    pictures = [
        _figure(name, spec, folder, decided=_has_deciding_seeds(claim, spec))
        for name, spec in figures.items()
    ]
    links = [f'<p>See also <a href="#{name}">{name}</a>, above.</p>' for name in earlier]
    notes = f"<p>{escape(' '.join(remarks(claim)))}</p>"
    if claim.comparisons[0].metric == TIME_RATIO:
        notes += f"<p>{_pruning_timed(runs)}</p>"
    return (
        f'<section id="claim-{claim.number}"><h3>{claim.number}. {escape(claim.text)}'
        f" {_badge(claim)}</h3><p><small>In the paper: {claim.source}. Without the 300 new seeds:"
        f" {claim.verdict}.</small></p>{deciding_intervals(claim)}{notes}"
        f"{''.join([*pictures, *links])}</section>"
    )


def _pruning_timed(runs: pd.DataFrame) -> str:
    rules = set(runs.loc[runs["method"] == "losam-libraries", "edge_rule"])
    if rules == {"cam-pygam"}:
        return "The pruning ran on pyGAM, as in the paper."
    return "In these scores the pruning is our compiled code, where the paper used pyGAM."


def _badge(claim: Claim) -> str:
    return f'<span class="verdict {claim.overall.replace(" ", "-")}">{verdict_of(claim)}</span>'


def _verdicts(claims: list[Claim], runs: pd.DataFrame, evidence: dict[int, list[str]]) -> str:
    rows = []
    for claim in claims:
        found = "".join(f"<p>{escape(line)}</p>" for line in finding(claim).splitlines())
        reasons = "".join(
            f"<dt>{heading}</dt><dd>{escape(text)}</dd>"
            for heading, text in explanation(claim, runs).items()
        )
        link = ""
        if claim.overall != NOT_TESTED or evidence[claim.number]:
            seeds = " and ".join(f"{s[0]} to {s[-1]}" for s in _deciding_seeds(claim))
            link = f'<p><a href="#claim-{claim.number}">The evidence</a>'
            link += f", from seeds {seeds}</p>" if seeds else "</p>"
        rows.append(
            f"<tr><td>{claim.number}</td><td>{_badge(claim)}</td><td><b>{escape(claim.text)}</b>"
            f"{found}{f'<dl>{reasons}</dl>' if reasons else ''}{link}</td></tr>"
        )
    return (
        '<table id="claims"><tr><th></th><th>Verdict</th><th>Claim, and what we found</th></tr>'
        f"{''.join(rows)}</table>"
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
        subject = "Run times of our compiled code" if spec["kind"] == "runtime" else spec["title"]
        shows = escape(f"{subject}: {spec['caption'].split('. ')[0].removesuffix('.')}")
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


def _figure(name: str, spec: dict[str, Any], folder: Path, decided: bool = True) -> str:
    lead = f"<b>{escape(spec['paper'])} of the paper, rerun.</b> " if spec["paper"] else ""
    lead += "" if decided else "These seeds did not decide the verdict. "
    return embedded(folder / "figures" / name, lead, spec["caption"])
