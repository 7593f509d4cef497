"""One forest plot of every claim's deciding comparisons, against the ranges that it claims."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from losam.evaluation.figures.findings import verdict_of
from losam.evaluation.figures.intervals import (
    CLAIMED_COLOUR,
    COLOURS,
    UNDECIDED_COLOUR,
    claimed_range,
)
from losam.evaluation.figures.phrases import in_own_units, label_of, setting_of
from losam.evaluation.figures.selection import METRICS
from losam.evaluation.figures.style import PAGE, canvas
from losam.evaluation.metrics.judging import TIME_RATIO, Claim, Comparison
from losam.evaluation.metrics.paired import NOT_TESTED

CAPTION = (
    "Each claim's deciding comparisons, with 95% confidence intervals: those that refute it, or"
    " else the least favourable. A claim needs every interval inside the shaded range. Green ones"
    " are, orange ones lie wholly outside it, and grey ones are open or get no verdict."
)
PANELS = {
    ("a_top", "f1"): "LoSAM minus the rival, in A_top or F1 (higher is better)",
    ("shd",): "LoSAM minus the rival, in SHD (lower is better)",
    (TIME_RATIO,): "The rival's time over LoSAM's",
}
MAX_REFUTED = 6
ROW_INCHES = 0.135


class Row(NamedTuple):
    """A line of the plot: a claim's heading, or one of its comparisons."""

    label: str
    comparison: Comparison | None = None


def draw(claims: list[Claim], stem: Path) -> None:
    """Write the plot beside `stem`."""
    panels = {axis: rows for metrics, axis in PANELS.items() if (rows := _rows(claims, metrics))}
    heights = [len(rows) for rows in panels.values()]
    with canvas(stem, PAGE, 0.3 + 0.4 * len(panels) + ROW_INCHES * sum(heights)) as figure:
        if not panels:
            figure.text(0.5, 0.5, "No claim was tested.", ha="center")
            return
        axes = figure.subplots(len(panels), height_ratios=heights, squeeze=False)[:, 0]
        for ax, (axis, rows) in zip(axes, panels.items(), strict=True):
            _panel(ax, rows)
            ax.set_xlabel(axis)


def _rows(claims: list[Claim], metrics: tuple[str, ...]) -> list[Row]:
    rows = []
    for claim in claims:
        shown = [c for c in _deciding(claim) if c.metric in metrics]
        if shown and claim.overall != NOT_TESTED:
            rows.append(Row(f"Claim {claim.number}: {verdict_of(claim)}"))
            rows += [Row(_label(c), c) for c in shown]
    return rows


def _deciding(claim: Claim) -> list[Comparison]:
    """Return each part's refutations, or else its least favourable comparison in each metric."""
    shown = []
    for part in claim.parts or [claim]:
        least = {c.metric: c for c in reversed(part.final)}
        borderline = [c for c in part.final if c.borderline and part.borderline][:1]
        chosen = part.final if TIME_RATIO in least else [*least.values(), *borderline]
        shown += part.refuted[:MAX_REFUTED] or list({c.key: c for c in chosen}.values())
    return shown


def _label(c: Comparison) -> str:
    metric = f"{METRICS[c.metric]} against " if c.metric in METRICS else ""
    return f"{metric}{label_of(c.rival)}; {setting_of(c)}"


def _panel(ax: Any, rows: list[Row]) -> None:
    shown = {y: row.comparison for y, row in enumerate(rows) if row.comparison}
    for y, c in shown.items():
        d = in_own_units(c.difference, c.metric)
        colour = COLOURS.get(c.verdict, UNDECIDED_COLOUR)
        ax.plot([d.low, d.high], [y, y], color=colour, lw=1.3)
        ax.plot(d.mean, y, "o", color=colour, markersize=3)
    is_ratio = any(c.metric == TIME_RATIO for c in shown.values())
    ax.axvline(int(is_ratio), color="#888888", lw=0.6, zorder=1)
    ends = [*ax.get_xlim(), *(x for c in shown.values() for x in claimed_range(c))]
    left, right = min(filter(np.isfinite, ends)), max(filter(np.isfinite, ends))
    pad = 0.04 * (right - left)
    limits = (0 if is_ratio else left - pad), right + pad
    for y, c in shown.items():
        start, stop = np.clip(claimed_range(c), *limits)
        ax.barh(y, stop - start, 1, start, color=CLAIMED_COLOUR, lw=0, zorder=0)
    ax.set(xlim=limits, ylim=(len(rows) - 0.5, -0.5))
    ax.set_yticks(range(len(rows)), [row.label for row in rows])
    for text, row in zip(ax.get_yticklabels(), rows, strict=True):
        text.set_fontweight("normal" if row.comparison else "bold")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
