"""The page of one effect."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape
from itertools import zip_longest
from typing import Any, cast

import losam
from losam.base.text_tables import html_table
from losam.effects.data.question import MAX_DISTINCT_DOSES
from losam.effects.record import Record
from losam.effects.report import wording
from losam.effects.report.figures import Plot, plots_of
from losam.effects.report.methods_paragraph import methods_text
from losam.effects.report.page_roles import roles_section
from losam.effects.report.summary import account
from losam.report.commands import Rerun
from losam.report.html import alarms, copyable, whole_page

PROVISIONAL = (
    '<p class="alarm"><b>Not to be reported yet.</b> Everything below takes each unknown role from'
    " the graph, which often guesses wrongly. Reply to the questions first.</p>"
)


def page(record: Record, plots: Sequence[Plot], rerun: Rerun) -> str:
    """The whole of report.html."""
    first, *rest = map(escape, wording.sentences(record))
    facts = [("input", note) for note in record.notes]
    facts += [("SHA-256", record.settings["sha256"])]
    facts += [("method", f"seed {record.settings['seed']}, losam {losam.__version__}")]
    roles = roles_section(record, rerun)
    results = _results(record, {plot.name: plot for plot in plots}) if plots else []
    body = [
        f'<p class="headline">{first}</p><p class="lines">{" ".join(rest)}</p>',
        *(f'<p class="passed">{escape(line)}</p>' for line in wording.reading_lines(record)),
        alarms(record.other_warnings),
        *(f"<p>{escape(caveat.text)}</p>" for caveat in wording.caveats(record)),
        *([*roles, PROVISIONAL, *results] if record.timing.questions else [*results, *roles]),
        f'<h2>Record</h2><div class="record">{html_table(["", ""], facts)}</div>',
    ]
    title = f"The effect of {record.target.cause} on {record.target.outcome}"
    return whole_page(title, body, __package__)


def notebook_view(record: Record) -> str:
    """A fragment with no script: the answer, its warnings and its first figure."""
    first, *rest = map(escape, account(record))
    svgs = [plot.svg.decode() for plot in plots_of(record)[:1]]
    figure = "".join(svg[svg.index("<svg") :] for svg in svgs)
    paragraphs = "".join(f"<p>{text}</p>" for text in rest)
    if record.timing.questions:
        paragraphs += "<p>This figure takes each open role from the graph, so it may be wrong.</p>"
    return (
        f"<div><p><b>{first}</b></p>{alarms(record.other_warnings)}{paragraphs}"
        f"<div>{figure}</div></div>"
    )


def _results(record: Record, plots: dict[str, Plot]) -> list[str]:
    parts = ["<h2>The effect</h2>", _beside(plots["effect"], _means_table(record))]
    if len(record.tables.contrasts) > 1:
        rows = [
            [wording.level_text(row.value), wording.effect_text(record, row)]
            for row in record.tables.contrasts
        ]
        table = html_table([record.target.cause, _effect_header(record)], rows)
        parts += [f"<h2>Each arm against {escape(record.target.change[0])}</h2>", table]
    if record.tables.risks:
        parts += ["<h2>Cumulative incidence</h2>", _beside(plots["risks"], "")]
    if record.tables.periods:
        parts += ["<h2>Event study</h2>", _beside(plots["periods"], _event_study_table(record))]
    if record.tables.groups:
        rows = [
            [row.group, f"{row.rows:,}", wording.effect_text(record, row)]
            for row in record.tables.groups
        ]
        table = html_table([record.settings["by"], "Rows", _effect_header(record)], rows)
        parts += ["<h2>Subgroups</h2>", _beside(plots["groups"], table)]
    if record.tables.balance:
        rows = [
            [name, *(f"{round(x, 2) + 0.0:.2f}" for x in sizes)]
            for name, *sizes in record.tables.balance
        ]
        table = html_table(["Covariate", "Unadjusted", "Adjusted"], rows)
        parts += ["<h2>Covariate balance</h2>", _beside(plots["balance"], table)]
    if record.tables.overlap:
        parts += ["<h2>Overlap (positivity)</h2>", _beside(plots["overlap"], "")]
    return [*parts, "<h2>Methods</h2>", copyable("methods", methods_text(record), "the methods")]


def _beside(plot: Plot, table: str) -> str:
    """A figure with links to its files, and a table."""
    numbers = "means" if plot.name == "effect" else plot.name
    files = {"SVG": f"{plot.name}.svg", "PDF": f"{plot.name}.pdf", "CSV": f"{numbers}.csv"}
    links = ", ".join(f'<a href="{file}">{kind}</a>' for kind, file in files.items())
    caption = escape(plot.caption)
    source = f"data:image/svg+xml;base64,{b64encode(plot.svg).decode()}"
    return (
        f'<div class="beside"><figure><img alt="{caption}" src="{source}">'
        f"<figcaption><small>{caption} {links}</small></figcaption></figure>"
        f'<div class="wide">{table}</div></div>'
    )


def _means_table(record: Record) -> str:
    """Each level, or the two ends of a change along a curve; and the rows that were left out."""
    header = [
        record.target.cause,
        "Rows",
        "Risk, %" if record.target.risk_of else f"Mean {record.target.outcome}",
    ]
    header[-1] += " (95% CI)"
    rows = []
    for value, mean, low, high, count in record.tables.means:
        name = wording.level_text(value)
        cell = "no estimate"
        if mean is not None and low is not None and high is not None:
            cell = "{} ({} to {})".format(
                *(wording.mean_text(record, x) for x in (mean, low, high))
            )
        rows.append([name, f"{count:,}", cell])
    if record.tables.events:
        events = ["Events", *map("{:,}".format, record.tables.events)]
        for row, cell in zip_longest([header, *rows], events, fillvalue=""):
            cast(list[Any], row).insert(2, cell)
    if not record.tables.levels and len(rows) > MAX_DISTINCT_DOSES + 2:
        ends = [
            row
            for row, mean in zip(rows, record.tables.means, strict=True)
            if mean.value in record.target.ends
        ]
        header, *rows = ([name, cell] for name, _, cell in [header, *ends])
    elif record.tables.periods:  # both means are of the treated rows
        header, *rows = ([row[0], row[-1]] for row in [header, *rows])
    left_out = "; ".join(
        f"{count:,} ({reason})" for reason, count in record.method.left_out.items()
    )
    counts = f"Rows analysed: {record.method.rows:,}."
    if record.method.estimator:
        counts += f" Left out: {left_out or 'none'}."
    return f"{html_table(header, rows) if rows else ''}<p>{escape(counts)}</p>"


def _effect_header(record: Record) -> str:
    return f"Effect, {wording.measure(record)} (95% CI)"


def _event_study_table(record: Record) -> str:
    """Each event time's adopters, calendar periods and effect, and the test of pre-trends."""
    sizes = {size.steps: size for size in record.tables.event_time_sizes}
    header = ["Event time", *(["Adopters", record.settings["reading"]["time"]] if sizes else [])]
    rows = [
        [
            period.steps,
            *sizes.get(period.steps, ())[1:],
            "reference" if period.steps == -1 else wording.effect_text(record, period),
        ]
        for period in record.tables.periods
    ]
    test = ""
    if (p_value := record.tables.pre_trends_p_value) is not None:
        test = (
            f"<p>Test of a linear trend before adoption: p = {p_value:.2g}. The earlier estimates"
            " share one baseline, so by chance they often share one sign.</p>"
        )
    return html_table([*header, _effect_header(record)], rows) + test
