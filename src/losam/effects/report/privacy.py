"""A record as it may be passed on: with no folder's name, and nothing about a rare level."""

import shlex
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import cast

from losam.base.checks import MIN_SHOWN_ROWS
from losam.base.messages import counted
from losam.effects.record import Group, Mean, Record, Settings
from losam.report.commands import without_folders


def shareable(record: Record) -> Record:
    """Return the record that is saved. Levels with few rows are pooled into one nameless row."""
    reason, file = record.inference.reason, record.settings["file"]
    if reason and file:
        reason = reason.replace(f"({file!r}", f"({Path(file).name!r}")
        reason = reason.replace(
            f"effect {shlex.quote(file)} ", f"effect {shlex.quote(Path(file).name)} "
        )
    tables = record.tables
    groups = [row for row in tables.groups if row.rows >= MIN_SHOWN_ROWS]
    if rare := [row.rows for row in tables.groups if row.rows < MIN_SHOWN_ROWS]:
        groups.append(Group(_pooled(rare), None, None, None, sum(rare)))
    shown = [
        row.mean is not None or row.rows >= MIN_SHOWN_ROWS or not tables.levels
        for row in tables.means
    ]
    means, events = list(compress(tables.means, shown)), list(compress(tables.events, shown))
    if rare := [
        row.rows for row, is_shown in zip(tables.means, shown, strict=True) if not is_shown
    ]:
        means.append(Mean(_pooled(rare), None, None, None, sum(rare)))
    named = {row.value for row in means}
    contrasts = [row for row in tables.contrasts if row.value in named]
    return replace(
        record,
        inference=replace(record.inference, reason=reason),
        tables=replace(tables, means=means, events=events, groups=groups, contrasts=contrasts),
        settings=cast(Settings, without_folders(record.settings)),
    )


def _pooled(sizes: list[int]) -> str:
    return f"({counted(len(sizes), 'rare level')})"
