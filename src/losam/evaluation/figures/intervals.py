"""The comparisons that decide a claim, as a table with a bar in each row."""

from html import escape

import numpy as np

from losam.evaluation.figures.phrases import in_own_units, label_of, setting_of, with_interval
from losam.evaluation.figures.selection import METRICS
from losam.evaluation.metrics.judging import TIME_RATIO, Claim, Comparison
from losam.evaluation.metrics.paired import NOT_REPRODUCED, NOT_TESTED, REPRODUCED

MAX_ROWS = 6
BAR_PIXELS = 220
COLOURS = {REPRODUCED: "#00704F", NOT_REPRODUCED: "#D55E00"}
UNDECIDED_COLOUR = "#555555"
CLAIMED_COLOUR = "#D5EFE6"


def claimed_range(c: Comparison) -> tuple[float, float]:
    """Return the range in which the claim puts LoSAM's score minus the rival's."""
    return (-c.below, -c.above) if c.metric == "shd" else (c.above, c.below)


def deciding_intervals(claim: Claim) -> str:
    """Return the HTML of its least favourable comparisons, or of those of each of its parts."""
    if claim.comparisons[0].metric == TIME_RATIO:
        caption = (
            "<b>What decides it.</b> Each rival's time over LoSAM's, pruning included: the"
            " geometric mean over the seeds. The claim needs one bar of each rival inside the green"
            " range."
        )
        timed = [c for c in claim.context if np.isfinite(c.difference.low)]
        unjudged = {c.rival for c in claim.comparisons if c.verdict == NOT_TESTED}
        return _table(timed, caption, "Time ratio", unjudged)
    tables = [_of_part(part, f"{part.text}: what decides it.") for part in claim.parts]
    if claim.variant:
        beside = _of_part(claim.variant, "On standardised subsamples, which decide nothing.")
        return _of_part(claim, "What decides it.") + beside
    return "".join(tables) or _of_part(claim, "What decides it.")


def _of_part(claim: Claim, title: str) -> str:
    shown = claim.final[:MAX_ROWS]
    which = f"The {len(shown)} least favourable of its {len(claim.final)} comparisons"
    if len(shown) == len(claim.final):
        which = "Its one comparison" if len(shown) == 1 else f"Its {len(shown)} comparisons"
    caption = (
        f"<b>{escape(title)}</b> {which}. The claim needs each bar inside the green range, and the"
        " line is at no difference."
    )
    return _table(shown, caption, "LoSAM minus the rival", set())


def _table(shown: list[Comparison], caption: str, quantity: str, unjudged: set[str]) -> str:
    if not shown:
        return ""
    rows = []
    for c in shown:
        failed = f", {c.difference.missing} failed" if c.difference.missing else ""
        cells = [
            label_of(c.rival),
            setting_of(c),
            f"{c.seeds[0]} to {c.seeds[-1]}{failed}",
            f"{METRICS.get(c.metric, '')} {with_interval(c.difference, c.metric)}",
        ]
        verdict = NOT_TESTED if c.rival in unjudged else c.verdict
        bar = _bar(c, [other for other in shown if other.metric == c.metric], verdict)
        rows.append(f"<tr>{''.join(f'<td>{escape(t)}</td>' for t in cells)}<td>{bar}</td></tr>")
    return (
        f'<figure class="intervals"><figcaption>{caption}</figcaption><table><tr><th>Against</th>'
        f"<th>Setting</th><th>Seeds</th><th>{quantity}</th><th></th></tr>{''.join(rows)}</table>"
        "</figure>"
    )


def _bar(c: Comparison, alike: list[Comparison], verdict: str) -> str:
    """Return its interval as SVG, on the scale of the comparisons that are `alike`."""
    level = float(c.metric == TIME_RATIO)
    ends = [level, *(limit for limit in claimed_range(c) if np.isfinite(limit))]
    for other in alike:
        d = in_own_units(other.difference, other.metric)
        ends += [d.low, d.high]
    pad = 0.15 * (np.ptp(ends) or 1)
    d = in_own_units(c.difference, c.metric)
    line, start, stop, low, mean, high = np.interp(
        [level, *claimed_range(c), d.low, d.mean, d.high],
        [min(ends) - pad, max(ends) + pad],
        [0, BAR_PIXELS],
    ).round(1)
    colour = COLOURS.get(verdict, UNDECIDED_COLOUR)
    return (
        f'<svg width="{BAR_PIXELS}" height="18" role="img" aria-label="{verdict}">'
        f'<path d="M{start} 0H{stop}V18H{start}Z" fill="{CLAIMED_COLOUR}"/>'
        f'<path d="M{line} 0V18" stroke="#888"/>'
        f'<path d="M{low} 9H{high}" stroke="{colour}" stroke-width="2"/>'
        f'<circle cx="{mean}" cy="9" r="3.5" fill="{colour}"/></svg>'
    )
