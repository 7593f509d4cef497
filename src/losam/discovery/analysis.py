"""From a table that has been read to its findings: fit, describe, check."""

import sys
import warnings
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from numbers import Integral
from typing import Any

from losam.base.knowledge import Knowledge
from losam.base.notices import Kind, Notices
from losam.base.progress import portion, report_progress
from losam.discovery.advice import changed_links, note_next_steps, opposed
from losam.discovery.assumptions import check_assumptions, check_row_order
from losam.discovery.checks import Checks
from losam.discovery.edges import describe_edge
from losam.discovery.findings import REVIEW_CAUTION, Findings, node_labels
from losam.discovery.fitting import fit_graph, without_doubts
from losam.discovery.graph_check import placed, review_of
from losam.discovery.mechanisms import in_words
from losam.discovery.review import (
    note_incomparable,
    note_outliers,
    note_spreads,
    rated,
    without_compositions,
)
from losam.discovery.stability import measure_stability, require_enough_rows
from losam.discovery.verdicts import with_verdicts
from losam.methods.design import Design, design_for
from losam.methods.memory import memory_notice
from losam.methods.refined.agreement import HALVES, Margins, searches_of_halves
from losam.methods.refined.assessment import Assessment
from losam.methods.refined.model import FittedModel
from losam.methods.refined.residual_dependence import residual_dependence
from losam.methods.registry import lookup
from losam.numerics.threads import each, thread_count, threads
from losam.report.progress import duration_notice, progress_shown
from losam.tables.options import ReadOptions
from losam.tables.table import Table, constraints_on


@dataclass(frozen=True)
class Request:
    """All that the user asked for which can change the result."""

    options: ReadOptions
    method: str
    knowledge: Knowledge | None
    subsamples: int
    seed: int
    file: str | None  # as it was typed
    graph: Any = None  # the user's own, as `graph_of` returns it
    graph_file: str | None = None  # its name, if it lies beside the table

    def settings(self) -> dict[str, Any]:
        """Return the request as record.json holds it."""
        return {
            **{key: getattr(self, key) for key in ("method", "seed", "subsamples")},
            "knowledge": asdict(self.knowledge) if self.knowledge else None,
            "reading": asdict(self.options),
            "file": self.file,
            "graph": self.graph_file,
        }


def analyse(table: Table, request: Request, n_jobs: int | None, verbose: bool) -> Findings:
    """Fit, describe and check a graph. With `verbose`, show progress on standard error."""
    notices = Notices()
    design = _design(table, request, notices)
    labels = node_labels(table, design.nodes)
    given = None if request.graph is None else placed(request.graph, table, design, labels)
    jobs = thread_count(n_jobs)
    _announce(design, request, jobs, verbose)
    workers = min(jobs - 1, HALVES) if lookup(request.method).takes_any_table else 0
    fits = 2 + bool(request.knowledge) + bool(given)  # the halves count as one
    share = 0.95 / (fits + request.subsamples / (2 * jobs))  # of one fit
    with progress_shown(verbose), searches_of_halves(design, request.seed, workers) as in_half:
        with threads(jobs - workers):
            findings = _findings(table, design, request, notices, in_half, share)
            if given:
                with portion((fits - 1) * share, fits * share):
                    review = review_of(given, design, findings.edges, request.seed)
                notices.note(Kind.ASSUMPTION, REVIEW_CAUTION)
                findings = replace(findings, review=review)
        if request.subsamples:
            with portion(fits * share, 1):
                shares = measure_stability(
                    design, labels, request.method, request.subsamples, request.seed, n_jobs
                )
            findings = replace(findings, stability=shares)
    return findings


def _findings(
    table: Table,
    design: Design,
    request: Request,
    notices: Notices,
    in_half: Callable[[int], Margins],
    share: float,
) -> Findings:
    """Return the graph with its verdicts and checks. One fit is this `share` of the work."""
    method, seed = request.method, request.seed
    checks = Checks()
    d = len(table.names)
    labels = node_labels(table, design.nodes)
    with portion(0, share):
        found, undirected, two_way = without_doubts(fit_graph(design, method, seed), seed)
    assert found.adjacency is not None
    report_progress("describing the edges")
    model = found.model or FittedModel.of_dag(design.values, found.adjacency, seed)
    assessment = found.assessment
    dependence = assessment.dependence if assessment else residual_dependence(model)
    pairs = [(i, j) for i, j in model.edges if not design.nodes[i].marker and found.adjacency[i, j]]
    edges = each(lambda pair: rated(describe_edge(model, *pair), assessment, design), pairs)
    with portion(share, 2 * share):
        _check_knowledge(assessment, table, design, request, labels, checks)

    shown = [k for k, node in enumerate(design.nodes) if not node.marker]
    dependence = dependence.relabelled(list(range(len(labels))), among=shown)
    bidirected = assessment.bidirected if assessment else []
    confounded = {
        (min(pair), max(pair)) for pair in (*dependence.on_residual, *bidirected, *two_way)
    }
    edges = without_compositions(edges, table, design, labels, notices)
    check_assumptions(table, labels, model, edges, dependence, assessment, checks)
    check_row_order(table, labels, model, request.options.lags, notices, checks)
    for kind, joint, doubted in (
        (Kind.UNDIRECTED, " – ", undirected),
        (Kind.TWO_WAY, " and ", two_way),
        (Kind.BIDIRECTED, " and ", bidirected),
    ):
        checks.add(kind, [labels[i] + joint + labels[j] for i, j in doubted])
    notices.extend(checks.warnings())
    if assessment:
        report_progress("searching each half of the rows")
        edges = with_verdicts(edges, assessment, design, checks, in_half)

    caused = {edge.effect for edge in edges}
    models = {j: in_words(model.mechanism(j), j, labels) for j in found.order if j in caused}
    if assessment:
        note_outliers(table, model, notices)
        note_incomparable(table, notices)
        if model.n < len(design.values):
            notices.note(
                Kind.METHOD,
                f"the graph is dense, so it was fitted on a random {model.n:,} of the rows",
            )
    else:
        notices.note(
            Kind.METHOD,
            f"{method} gives no confidence, so no direction is decided; losam-refined does",
        )
    if not lookup(method).seeded:
        notices.note(Kind.METHOD, f"{method} takes no seed, so another run may differ")
    note_spreads(table, model, models, notices)
    if lookup(method).takes_knowledge:
        note_next_steps(edges, table.names, notices)
    return Findings(
        table,
        design.nodes,
        [j for j in found.order if j < d],
        edges,
        sorted(pair for pair in confounded if max(pair) < d),
        models,
        checks.passed(),
        None,
        notices,
        request.settings(),
        [*bidirected, *two_way],
    )


def _design(table: Table, request: Request, notices: Notices) -> Design:
    method = request.method
    knowledge = request.knowledge
    subsamples = request.subsamples
    if knowledge and not lookup(method).takes_knowledge:
        raise ValueError(f"{method} cannot honour prior knowledge: use the method losam-refined")
    if request.graph is not None and not lookup(method).takes_any_table:
        raise ValueError(f"{method} cannot check a graph: use the method losam-refined")
    if not isinstance(subsamples, Integral) or isinstance(subsamples, bool) or subsamples < 0:
        raise ValueError(f"stability must be a number of subsamples, not {subsamples!r}")
    known = constraints_on(table, knowledge) if knowledge else None
    design = design_for(table, request.options, known, method, notices)
    if subsamples:
        require_enough_rows(*table.values.shape, method)
    return design


def _announce(design: Design, request: Request, jobs: int, verbose: bool) -> None:
    n, d = design.values.shape
    memory = memory_notice(request.method, n, d)
    if verbose:
        duration = duration_notice(request.method, n, d, request.subsamples, jobs)
        for notice in filter(None, [memory, duration]):
            print(f"note: {notice}", file=sys.stderr)
    elif memory:
        warnings.warn(memory, stacklevel=4)


def _check_knowledge(
    known: Assessment | None,
    table: Table,
    design: Design,
    request: Request,
    labels: list[str],
    checks: Checks,
) -> None:
    """Check the user's prior knowledge, by a second fit without it."""
    if not request.knowledge or not known:
        return
    report_progress("checking the prior knowledge")
    without = design_for(table, request.options, None, request.method, Notices())
    free = fit_graph(without, request.method, request.seed).assessment
    assert free
    changed = changed_links(free, known, design, labels)
    checks.add(Kind.KNOWLEDGE, opposed(free, design, request.knowledge, labels, table.names))
    checks.add(Kind.KNOWLEDGE_LINKS, [changed] if changed else [])
