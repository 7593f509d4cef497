"""`losam.discover`: read, fit, describe, check."""

import sys
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

from losam.base.checks import checked_seed
from losam.discovery.analysis import Request, analyse
from losam.discovery.result import Discovery
from losam.methods.registry import lookup
from losam.tables.options import ReadOptions
from losam.tables.table import read_table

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
        A file may be CSV, TSV, space-aligned text, xlsx, Parquet, Stata or SPSS, and may be
        compressed.
    method : str
        Any name in docs/methods.md. Those without edges of their own are CAM-pruned.
    knowledge : Knowledge, optional
        Only the refined methods can honour it.
    stability : int
        Refit on this many random halves of the rows.
    random_state : int
    n_jobs : int, optional
        Cores to use; -1 means all. They speed up `stability` and long tables, and never change
        the result.
    verbose : bool
        Report on standard error, as the command does.
    **reading
        The command's other options, which docs/discover.md explains:

        - which columns: ``columns``, ``exclude``, ``categorical``, ``number_repeats``, ``counts``
        - gaps and dirt: ``missing``, ``not_missing``, ``drop_missing``, ``refuse_missing``,
          ``keep``, ``as_is``
        - experiments: ``intervened``, ``shifted``
        - units and time: ``lags``, ``time``, ``unit``, ``date_format``
        - files: ``header_row``, ``sheet``, ``encoding``, ``delimiter``, ``decimal``

    Returns
    -------
    Discovery
        With ``edges``, ``order``, ``graph``, ``confounded``, ``stability``, ``warnings``,
        ``notes``, ``dagitty`` and ``save``. Each edge's ``verdict`` says whether to trust its
        direction.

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
    source = str(data) if isinstance(data, str | Path) else None
    request = Request(options, method, knowledge, stability, checked_seed(random_state), source)
    findings = analyse(table, request, n_jobs, verbose)
    if verbose:
        print(findings.headline, *findings.later_notes, sep="\n", file=sys.stderr)
    return Discovery(findings)
