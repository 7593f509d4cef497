"""The intervals that decide a claim, as a table with a bar in each row."""

from html import escape

import numpy as np

from losam.evaluation.figures.findings import label_of, setting_of
from losam.evaluation.figures.selection import METRICS
from losam.evaluation.metrics.claims import CONFIRMATION, SEEDS
from losam.evaluation.metrics.judging import Claim, Comparison
from losam.evaluation.metrics.paired import NOT_REPRODUCED, REPRODUCED

SHOWN, WIDTH = 6, 220  # comparisons; pixels of a bar
COLOURS = {REPRODUCED: "#00704F", NOT_REPRODUCED: "#D55E00"}


def deciding_intervals(claim: Claim) -> str:
    """The HTML of its least favourable comparisons, or of those of each of its parts."""
    if claim.parts:
        return "".join(_table(part, f"{part.text}: what decides it.") for part in claim.parts)
    return _table(claim, "What decides it.")


def _table(claim: Claim, title: str) -> str:
    shown = [c for c in claim.final if c.metric in METRICS][:SHOWN]
    if not shown:
        return ""
    rows = []
    for c in shown:
        d = c.difference
        seeds = CONFIRMATION if c in claim.confirmation else range(SEEDS)
        cells = [
            label_of(c.rival),
            setting_of(c),
            f"{seeds[0]} to {seeds[-1]}",
            f"{METRICS[c.metric]} {d.mean:+.3f} [{d.low:+.3f}, {d.high:+.3f}]",
        ]
        bar = _bar(c, [other for other in shown if other.metric == c.metric])
        rows.append(f"<tr>{''.join(f'<td>{escape(t)}</td>' for t in cells)}<td>{bar}</td></tr>")
    which = f"The {len(shown)} least favourable of its {len(claim.final)} comparisons"
    if len(shown) == len(claim.final):
        which = "Its one comparison" if len(shown) == 1 else f"Its {len(shown)} comparisons"
    return (
        f'<figure class="intervals"><figcaption><b>{escape(title)}</b> {which}: LoSAM\'s mean lead,'
        " with its 95% interval. The claim needs each bar inside the green range; the line is at no"
        " lead.</figcaption><table><tr><th>Against</th><th>Setting</th><th>Seeds</th>"
        f"<th>Lead</th><th></th></tr>{''.join(rows)}</table></figure>"
    )


def _bar(c: Comparison, alike: list[Comparison]) -> str:
    """On the scale of the comparisons that are `alike`."""
    ends = [
        end
        for other in alike
        for end in (0, other.above, other.difference.low, other.difference.high)
    ]
    pad = 0.15 * (np.ptp(ends) or 1)
    d = c.difference
    zero, above, below, low, mean, high = np.interp(
        [0, c.above, c.below, d.low, d.mean, d.high], [min(ends) - pad, max(ends) + pad], [0, WIDTH]
    ).round(1)
    colour = COLOURS.get(c.verdict, "#555")
    return (
        f'<svg width="{WIDTH}" height="18" role="img" aria-label="{c.verdict}">'
        f'<path d="M{above} 0H{below}V18H{above}Z" fill="#D5EFE6"/>'
        f'<path d="M{zero} 0V18" stroke="#888"/>'
        f'<path d="M{low} 9H{high}" stroke="{colour}" stroke-width="2"/>'
        f'<circle cx="{mean}" cy="9" r="3.5" fill="{colour}"/></svg>'
    )
