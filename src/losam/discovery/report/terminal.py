"""What the command says of a discovery on standard error."""

from losam.base.messages import listing
from losam.base.notices import Kind, Severity
from losam.discovery.advice import into_exogenous, knowledge_option, most_undecided
from losam.discovery.findings import Findings
from losam.methods.registry import lookup


def summary(findings: Findings) -> list[str]:
    """The counts, the warnings that could change the graph, what was changed, and a next step."""
    changes = findings.table.notices.texts(Severity.NOTE) + findings.notices.texts(Severity.NOTE)
    checks = findings.notices
    if findings.table.notices.of_kind(Kind.DRIFT, Kind.CLUSTERS).warnings:  # they say the same
        checks = checks.without(Kind.TIME_SERIES)
    briefs = [notice.brief for notice in checks if notice.brief]
    warnings = [*findings.table.warnings, *briefs, *findings.stability_warnings]
    size = "read {:,} rows and {:,} columns".format(*findings.table.values.shape)
    lines = [*_headlines(findings), *(f"warning: {line}" for line in warnings), size, *changes]
    return [*lines, f"next: {_next_step(findings)}. --verbose says more"]


def full_account(findings: Findings) -> list[str]:
    """The counts, every warning and every note, and the order."""
    order = listing((findings.table.names[k] for k in findings.order), most=100)
    warnings = (f"warning: {warning}" for warning in findings.warnings)
    return [*_headlines(findings), *warnings, *findings.notes, f"order, causes first: {order}"]


def _headlines(findings: Findings) -> list[str]:
    return [findings.review_headline] * (findings.review is not None) + [findings.headline]


def _next_step(findings: Findings) -> str:
    names = findings.table.names
    picked = most_undecided(findings.edges)[0]
    if not lookup(findings.settings["method"]).takes_knowledge:
        return "the default method says which arrows to trust"
    if odd := into_exogenous(findings.edges, names):
        caused = list(dict.fromkeys(names[e.effect] for e in odd))
        return f"if nothing here causes {listing(caused)}, give {knowledge_option('roots', caused)}"
    if picked:
        return (
            "undecided arrows and their slopes are only guesses. Say what comes before"
            f" {names[picked[0]]} with --tier, or ask `losam effect`"
        )
    return "--output FOLDER writes a page with the graph and its curves"
