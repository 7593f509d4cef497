"""`losam.discover`: read, fit, describe, check."""

import sys
import warnings
from dataclasses import asdict
from inspect import signature
from numbers import Integral
from typing import TYPE_CHECKING, Any

from losam.base.arrays import private_stream
from losam.base.checks import checked_seed
from losam.discovery.assumptions import check_assumptions, warned
from losam.discovery.edges import describe_edge
from losam.discovery.findings import Findings, node_labels
from losam.discovery.fitting import fit_graph, without_doubts
from losam.discovery.hidden import confounded_pairs, suspect_pairs
from losam.discovery.mechanisms import in_words
from losam.discovery.progress import duration_notice, progress_bar
from losam.discovery.result import Discovery
from losam.discovery.review import outlier_notes, rated, spread_notes, worth_showing
from losam.discovery.stability import measure_stability, require_enough_rows
from losam.methods.design import design_for
from losam.methods.memory import memory_notice
from losam.methods.refined.model import FittedModel
from losam.methods.registry import lookup
from losam.numerics.threads import each, thread_count, threads
from losam.tables.options import ReadOptions
from losam.tables.table import Table, read_table

if TYPE_CHECKING:
    from losam.base.knowledge import Knowledge


def discover(
    data: Any,
    *,
    method: str = "losam-refined",
    knowledge: "Knowledge | None" = None,
    stability: int = 0,
    random_state: int = 0,
    n_jobs: int | None = None,
    verbose: bool = False,
    **reading: Any,
) -> Discovery:
    """Find a causal graph under the table's own column names, and check how far to trust it.

    Parameters
    ----------
    data : path, frame (pandas, polars or pyarrow) or array of shape (n_samples, n_features)
        A file may be CSV, TSV, space-aligned text, xlsx or Parquet.
    method : str
        Any name in docs/methods.md. Those without edges of their own are CAM-pruned.
    knowledge : Knowledge, optional
        Only the refined methods can honour it.
    stability : int
        Refit on this many random halves of the rows.
    random_state : int
    n_jobs : int, optional
        Cores to use; -1 means all. It never changes the result.
    verbose : bool
        Report on standard error, as the command does.
    **reading
        The command's other options, which docs/discover.md explains:

        - which columns: ``columns``, ``exclude``, ``categorical``, ``number_repeats``
        - gaps and dirt: ``missing``, ``drop_missing``, ``refuse_missing``, ``as_is``
        - experiments: ``intervened``, ``shifted``
        - time: ``lags``, ``time``, ``unit``, ``date_format``
        - files: ``header_row``, ``sheet``, ``encoding``, ``delimiter``, ``decimal``

    Returns
    -------
    Discovery
        With ``edges``, ``order``, ``graph``, ``confounded``, ``stability``, ``warnings``, ``notes``
        and ``save``.

    Examples
    --------
    >>> import numpy as np, pandas as pd, losam
    >>> dose, noise = np.random.default_rng(0).uniform(-1, 1, (2, 500))
    >>> found = losam.discover(pd.DataFrame({"response": dose**2 + 0.2 * noise, "dose": dose}))
    >>> list(found.graph.edges)
    [('dose', 'response')]
    """
    lookup(method)
    options = ReadOptions.of_keywords(reading, also=list(signature(discover).parameters)[1:-1])
    table = read_table(data, options, knowledge._names() if knowledge else ())
    if verbose:
        print(*table.account(), sep="\n", file=sys.stderr)
    seed = checked_seed(random_state)
    return Discovery(analyse(table, options, method, knowledge, stability, seed, n_jobs, verbose))


def analyse(
    table: Table,
    options: ReadOptions,
    method: str,
    knowledge: "Knowledge | None",
    subsamples: int,
    seed: int,
    n_jobs: int | None,
    verbose: bool,
) -> Findings:
    (n, d), notes = table.values.shape, list[str]()
    if knowledge and not lookup(method).takes_knowledge:
        raise ValueError(f"{method} cannot honour prior knowledge: use the method losam-refined")
    known = knowledge._constraints(table.names) if knowledge else None
    design = design_for(table, options.lags, known, method, notes)
    labels = node_labels(table, design.nodes)
    if not isinstance(subsamples, Integral) or isinstance(subsamples, bool) or subsamples < 0:
        raise ValueError(f"stability must be a number of subsamples, not {subsamples!r}")
    if subsamples:
        require_enough_rows(n, d)
    memory = memory_notice(method, n, d)
    if verbose:
        duration = duration_notice(method, n, len(labels), subsamples, thread_count(n_jobs))
        for notice in filter(None, [memory, duration]):
            print(f"note: {notice}", file=sys.stderr)
    elif memory:
        warnings.warn(memory, stacklevel=3)

    with progress_bar(2 + subsamples, verbose) as advance:
        with threads(n_jobs):
            found, undirected, bidirected = without_doubts(fit_graph(design, method, seed), seed)
            advance("checking")
            assert found.adjacency is not None
            fits = found.model or FittedModel.of_dag(design.values, found.adjacency, seed)
            fits.score_differences  # noqa: B018  (first, as it fits families that are described)
            shuffle = private_stream(seed).permutation(fits.n)
            pairs = [
                (i, j) for j in range(d) for i in fits.parents(j) if not design.nodes[i].marker
            ]
            edges = each(lambda pair: describe_edge(fits, *pair, shuffle), pairs)
            suspects = suspect_pairs(fits, pairs, d, shuffle)
            advance("subsamples")
        shares = None
        if subsamples:
            shares = measure_stability(
                design, labels, method, subsamples, seed, n_jobs, lambda: advance("subsamples")
            )

    confounded = sorted({*confounded_pairs(suspects, d), *bidirected})
    edges = rated(fits, edges, confounded, d) if found.model else edges
    edges = worth_showing(edges, design, shares, labels, notes)
    if found.model:
        notes += outlier_notes(table, fits.outliers[:, :d])
    else:
        notes.append(f"{method} gives no confidence; losam-refined does")
    checks = check_assumptions(table, labels, fits, edges, suspects, bool(found.model))
    if undirected:
        checks.append(warned("undirected", [f"{labels[i]} – {labels[j]}" for i, j in undirected]))
    if bidirected:
        checks.append(warned("two-way", [f"{labels[i]} and {labels[j]}" for i, j in bidirected]))
    if not lookup(method).seeded:
        notes.append(f"{method} takes no seed, so another run may differ")
    models = {
        j: in_words(fits.mechanism(j), j, labels)
        for j in found.order
        if any(e.effect == j for e in edges)
    }
    notes += spread_notes(fits, models)
    order = [j for j in found.order if j < d]
    settings = {"method": method, "seed": seed, "subsamples": subsamples}
    settings |= {"knowledge": asdict(knowledge) if knowledge else None, "reading": asdict(options)}
    if verbose:
        print(*notes, sep="\n", end="\n" * bool(notes), file=sys.stderr)
    return Findings(
        table, design.nodes, order, edges, confounded, models, checks, shares, notes, settings
    )
