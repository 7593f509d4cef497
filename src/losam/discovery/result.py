"""What `losam.discover` returns."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

from losam.base.notices import Notice
from losam.discovery.findings import Findings
from losam.discovery.stored import from_plain, to_plain

if TYPE_CHECKING:  # they are slow to import, and the command does without them
    import networkx as nx
    import pandas as pd


class Discovery:
    """A causal graph under the data's own column names, as `losam.discover` returns it.

    Attributes
    ----------
    edges : pandas.DataFrame
        Each edge, with the probabilities of its link and its direction, and a verdict.
    order : list
        A causal (topological) order.
    graph, graph_with_hidden_causes : networkx.DiGraph
    confounded : list of pairs
        Variables that may share an unmeasured confounder.
    stability : pandas.DataFrame or None
        How often each edge is found in subsamples.
    review : pandas.DataFrame or None
        What the data say of the `graph` that was given.
    dagitty : str
    notices : list of Notice
        The `warnings` and `notes`, each with its kind.
    """

    def __init__(self, findings: Findings) -> None:
        self._findings = findings

    def __getstate__(self) -> dict[str, Any]:
        return to_plain(self._findings)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._findings = from_plain(state)

    @property
    def _names(self) -> list[Any]:
        return self._findings.table.names

    @property
    def order(self) -> list[Any]:
        """The column names, causes first."""
        return [self._names[k] for k in self._findings.order]

    @property
    def edges(self) -> pd.DataFrame:
        """A DataFrame with a row for each edge of the best guess.

        Its columns are cause, effect, strength, shape, [stability], confidence, slope, [lag], link,
        direction, verdict and margin. Trust an arrow, and its slope, only if it is `decided` or
        `given`.
        """
        return _frame(self._findings.edge_rows(self._names))

    @property
    def graph(self) -> nx.DiGraph:
        """The best guess: a `networkx.DiGraph` with every column as a node.

        With lags, a `MultiDiGraph`. Its edges have the columns of `edges` as attributes.
        """
        return self._findings.graph(self._names)

    @property
    def graph_with_hidden_causes(self) -> nx.DiGraph:
        """`graph`, with one more node for each pair that a hidden common cause explains best.

        Such a node points to both columns, and has DoWhy's attribute ``observed="no"``.
        """
        return self._findings.graph_with_hidden_causes(self._names)

    @property
    def confounded(self) -> list[tuple[Any, Any]]:
        """The pairs of columns that may share a hidden cause."""
        return [(self._names[i], self._names[j]) for i, j in self._findings.confounded]

    @property
    def stability(self) -> pd.DataFrame | None:
        """A DataFrame: `cause`, `effect`, `edge_share`, `ancestor_share`. None unless asked for."""
        if not self._findings.stability:
            return None
        return _frame(self._findings.stability_rows(self._names))

    @property
    def review(self) -> pd.DataFrame | None:
        """The check of the `graph` that was given, or None: `cause`, `effect`, `finding`,
        `strength`.

        Each `missing` link comes first, from the strongest, with a direction that is only a guess.
        Then each edge is `supported`, `unsupported` (perhaps only weak) or `reversed`.
        """
        return (
            None
            if self._findings.review is None
            else _frame(self._findings.review_rows(self._names))
        )

    @property
    def warnings(self) -> list[str]:
        """The assumption checks that failed."""
        return self._findings.warnings

    @property
    def notes(self) -> list[str]:
        """What was read, and what was set aside."""
        return self._findings.notes

    @property
    def notices(self) -> list[Notice]:
        """The warnings and the notes as objects, each with its `kind`, `severity` and `text`."""
        return self._findings.all_notices

    @property
    def dagitty(self) -> str:
        """The best guess in dagitty's syntax, with each edge's verdict as an attribute."""
        from losam.discovery.report.graph_text import dagitty

        return dagitty(self._findings)

    def save(self, folder: str | Path, *, overwrite: bool = False) -> None:
        """Write the page, the figures and the tables, as the command's `--output` does.

        Raises
        ------
        FileExistsError
            If the folder holds an earlier run's files, unless `overwrite` is true.
        """
        from losam.discovery.report.export import save

        for notice in save(self._findings, Path(folder), overwrite):
            warn(notice, stacklevel=2)

    def _repr_html_(self) -> str:
        from losam.discovery.report.page import notebook_view

        return notebook_view(self._findings)

    def __repr__(self) -> str:
        counts = len(self._names), self._findings.headline, len(self.warnings)
        review = "" if self._findings.review is None else f"; {self._findings.review_headline}"
        return "<Discovery: {} columns; {}; {} warnings{}>".format(*counts, review)


def _frame(rows: list[list[Any]]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows[1:], columns=rows[0])
