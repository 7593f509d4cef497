"""What a method is given: the table's variables, then their pasts, then markers of shifts."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from losam.base.arrays import Floats
from losam.base.checks import MIN_ROWS, is_constant, least_rows, require_rows
from losam.base.constraints import Constraints
from losam.base.messages import counted, listing, option
from losam.base.notices import Kind, Notices
from losam.methods.registry import lookup
from losam.structure.local_score.metadata import Metadata
from losam.tables.options import ReadOptions
from losam.tables.table import Table


class Node(NamedTuple):
    """A column of the design."""

    variable: int
    lag: int = 0
    marker: bool = False  # it says how the variable was shifted, and is shown nowhere
    context: bool = False  # a marker that holds the variable's baseline, and may act on others


@dataclass(frozen=True)
class Design:
    """The (n, d) matrix that a method is fitted on, and what each of its columns is."""

    values: Floats
    nodes: list[Node]
    metadata: Metadata
    constraints: Constraints | None

    def of_rows(self, rows: Any) -> "Design":
        return replace(self, values=self.values[rows], metadata=self.metadata.of_rows(rows))


def design_for(
    table: Table, options: ReadOptions, known: Constraints | None, method: str, notices: Notices
) -> Design:
    """The design of a cleaned table, in a form that `method` can take."""
    n, d = table.values.shape
    nodes = [Node(j) for j in range(len(table.names))]
    columns = list(table.values.T)
    for lag in range(1, options.lags + 1):
        assert table.steps is not None
        earlier = np.searchsorted(table.steps, table.steps - lag)
        past = np.where(
            (table.steps[earlier] == table.steps - lag)[:, None], table.values[earlier], np.nan
        )
        if (count := int(np.sum(~np.isnan(past).all(axis=1)))) < MIN_ROWS:
            raise ValueError(
                f"only {count} rows have a row {counted(lag, 'step')} before them, where"
                f" {MIN_ROWS} are needed: check {option('time')} and {option('lags')}"
            )
        for j in range(d):
            if j not in table.absorbed and not is_constant(past[~np.isnan(past[:, j]), j]):
                nodes.append(Node(j, lag))
                columns.append(past[:, j])
    for j in np.flatnonzero(np.ptp(table.shifts, axis=0)).tolist():
        nodes.append(Node(j, marker=True))
        columns.append(table.shifts[:, j].astype(float))

    if lookup(method).takes_any_table:
        for j, contexts in table.contexts.items():
            nodes += [Node(j, marker=True, context=True)] * len(contexts)
            columns += list(contexts)
    fields = table.sheet.fields
    coded = [bool(field.labels) and not field.ordered for field in fields]
    categorical = np.array([not v.context and (v.marker or coded[v.variable]) for v in nodes])
    intervened = np.hstack([table.intervened > 0, np.ones((n, len(nodes) - d), bool)])
    constraints = (
        _constraints(nodes, known, intervened.all(axis=0), table.absorbed)
        if len(nodes) > d or intervened.any() or (table.absorbed and lookup(method).takes_knowledge)
        else known
    )
    limits = {
        k: fields[v.variable].limits
        for k, v in enumerate(nodes)
        if not v.marker and fields[v.variable].limits
    }
    design = Design(
        np.column_stack(columns),
        nodes,
        Metadata(categorical, intervened, options.adjusts("outliers"), limits),
        constraints,
    )
    return design if lookup(method).takes_any_table else _plain(design, table, method, notices)


def _constraints(
    nodes: list[Node], known: Constraints | None, given: Any, absorbed: list[int]
) -> Constraints:
    """What is known of one step holds across steps too, but a variable may cause its own future."""
    result = Constraints.none(len(nodes))
    d = sum(node == Node(node.variable) for node in nodes)
    if known:
        result.before[:d, :d] = known.before
        result.required[:d, :d] = known.required
        result.forbidden[:d, :d] = known.forbidden
    for k, node in enumerate(nodes[d:], d):
        if node.marker:
            result.forbidden[k] = not node.context
            result.required[k, node.variable] = result.before[k, node.variable] = True
            result.before[k] |= result.before[node.variable]
        elif known:
            result.forbidden[k, :d] = (
                known.forbidden[node.variable] | known.before[:, node.variable]
            )
    result.forbidden[:, given] = result.forbidden[absorbed] = result.forbidden[:, absorbed] = True
    result.forbidden[result.required] = False
    return result


def _plain(design: Design, table: Table, method: str, notices: Notices) -> Design:
    """Return the design for a method that takes only complete, independent, numeric rows."""
    require_rows(len(table.values), len(table.names), method=method)
    is_missing = np.isnan(table.values)
    text = [name for name, levels in zip(table.names, table.levels, strict=True) if levels]
    incomplete = listing(
        repr(name)
        for name, has in zip(table.names, np.atleast_1d(is_missing.any(axis=0)), strict=True)
        if has
    )

    def refusal(what: str, remedy: str = "") -> ValueError:
        first = f"give {remedy}, or " if remedy else ""
        return ValueError(f"{method} cannot honour {what}: {first}use the method losam-refined")

    if text:
        raise refusal(f"categories ({listing(map(repr, text))})", option("exclude", text))
    if table.steps is not None:
        raise refusal(option("lags"))
    if table.intervened.any():
        raise refusal(option("intervened"))
    if table.shifts.any():
        raise refusal(option("shifted"))
    if table.had_gaps and incomplete:
        raise refusal(f"missing values (in {incomplete})", option("drop_missing", True))
    if table.contexts:
        columns = [table.names[j] for j in table.contexts]
        names = listing(map(repr, columns))
        notices.note(
            Kind.METHOD,
            f"{method} cannot allow for units or time in {names}; losam-refined can",
            columns,
        )
    if incomplete:
        complete = ~is_missing.any(axis=1)
        if complete.sum() < least_rows(len(table.names)):
            raise ValueError(
                f"{method} cannot honour missing values (in {incomplete}), and too few rows are"
                " complete"
            )
        notices.note(
            Kind.DROPPED,
            f"{method} cannot use missing cells, so {np.sum(~complete):,} rows with a code were"
            " dropped",
        )
        return design.of_rows(complete)
    return design
