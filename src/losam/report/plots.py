"""Small plots of a curve over a binned density, as SVG for a page. No single row is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
from matplotlib.ticker import MaxNLocator

from losam.base.arrays import Floats

WIDTH = 320
HEIGHT = 240
LEFT = 58
BOTTOM = 42
MARGIN = 10
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREY = "#555555"
DOTS = 'style="stroke-linecap:round"'  # a style, or that of the graph's picture would win
MAX_BINS = 14  # on each axis
MIN_ROWS_PER_BIN = 3  # for it to be drawn
SHADES = 4


@dataclass(frozen=True)
class Axis:
    """An axis's title, and the labels of its levels if it is a category's. "" hides a level."""

    title: str
    levels: Sequence[str] | None = None


def plot(across: Axis, up: Axis, curve: Floats, points: Floats, colour: str = BLUE) -> str:
    """Return an `svg` element. The `curve` and the `points` are (2, k)."""
    boxes, counts = _density(points, across, up)
    if across.levels:
        curve = curve[:, [bool(across.levels[int(k)]) for k in curve[0]]]
    elif len(boxes):  # beyond them, it would follow single rows
        curve = curve[:, (boxes[:, 0].min() <= curve[0]) & (curve[0] <= boxes[:, 1].max())]
    if not curve.size:
        return ""
    xs, ys = np.r_[curve[0], boxes[:, :2].ravel()], np.r_[curve[1], boxes[:, 2:].ravel()]
    labels = [text[:12] for text in across.levels or ()]
    turned = len(labels) * max(map(len, labels), default=0) > 44
    floor = HEIGHT - BOTTOM
    if turned:
        floor -= 45
    x = _Scale(xs, LEFT, WIDTH - MARGIN, 0.04)
    y = _Scale(ys, floor, MARGIN, 0.04)

    def path(first: Floats, second: Floats, form: str = "{:.1f} {:.1f}", joint: str = "L") -> str:
        return "M" + joint.join(form.format(*at) for at in zip(x(first), y(second), strict=True))

    parts = [f'<path d="M{LEFT} {MARGIN}V{floor}H{WIDTH - MARGIN}" stroke="#222"/>']
    shades = np.ceil(SHADES * counts / counts.max(initial=1))
    for shade in np.unique(shades):
        cells = "".join(
            "M{:.0f} {:.0f}H{:.0f}V{:.0f}H{:.0f}Z".format(
                *x(box[:1]), *y(box[2:3]), *x(box[1:2]), *y(box[3:]), *x(box[:1])
            )
            for box in boxes[shades == shade]
        )
        parts.append(f'<path d="{cells}" fill="{GREY}" opacity="{0.5 * shade / SHADES:g}"/>')
    line = path(curve[0], curve[1], "{:.1f} {:.1f}h0", "M") if labels else path(curve[0], curve[1])
    parts.append(f'<path d="{line}" stroke="{colour}" stroke-width="{7 if labels else 2}" {DOTS}/>')

    for at, text in x.ticks(labels):
        parts.append(
            _text(at + 3, floor + 5, text, "end", True, min(10, 280 // len(labels)))
            if turned
            else _text(at, floor + 14, text)
        )
    parts += [_text(LEFT - 4, at + 3, text[:7], "end") for at, text in y.ticks(up.levels or ())]
    parts.append(_text((LEFT + WIDTH) / 2, HEIGHT - 8, across.title[:44], size=11))
    parts.append(_text(10, (floor + MARGIN) / 2, up.title[:36], upright=True, size=11))
    return (
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" xmlns="http://www.w3.org/2000/svg" role="img"'
        f' aria-label="{escape(up.title)} against {escape(across.title)}" fill="none"'
        f' font-family="sans-serif">{"".join(parts)}</svg>'
    )


class _Scale:
    """A map from values to pixels, with a `pad` of the range at each end."""

    def __init__(self, values: Floats, start: float, end: float, pad: float) -> None:
        pad *= float(np.ptp(values) or abs(values[0]) or 1.0)
        self._range = (values.min() - pad, values.max() + pad)
        self._pixels = (start, end)

    def __call__(self, values: Floats) -> Floats:
        return np.interp(values, self._range, self._pixels)

    def ticks(self, levels: Sequence[str]) -> list[tuple[float, str]]:
        """Each tick's pixel and text."""
        at = (
            np.arange(len(levels))
            if levels
            else np.array(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(*self._range))
        )
        texts = levels or [f"{value + 0.0:.6g}".replace("e+0", "e") for value in at]
        inside = (self._range[0] <= at) & (at <= self._range[1])
        return [(self(at[k]).item(), texts[k]) for k in np.flatnonzero(inside).tolist()]


def _text(
    x: float, y: float, text: str, anchor: str = "middle", upright: bool = False, size: int = 10
) -> str:
    rotation = " rotate(-90)" if upright else ""
    return (
        f'<text transform="translate({x:.0f} {y:.0f}){rotation}" fill="#222"'
        f' font-size="{size}" text-anchor="{anchor}">{escape(text)}</text>'
    )


def _density(points: Floats, across: Axis, up: Axis) -> tuple[Floats, Floats]:
    """Return the (k, 4) left, right, lower and upper sides of the bins that are drawn, and
    counts."""
    for k, axis in enumerate((across, up)):
        if axis.levels and np.isin(points[k], range(len(axis.levels))).all():
            points = points[:, [bool(axis.levels[int(level)]) for level in points[k]]]
    if not points.size:
        return np.empty((0, 4)), np.empty(0)
    xs, ys = (
        _edges(values, bool(axis.levels)) for values, axis in zip(points, (across, up), strict=True)
    )
    counts = np.histogram2d(points[0], points[1], [xs, ys])[0]
    i, j = np.nonzero(counts >= MIN_ROWS_PER_BIN)
    return np.column_stack([xs[i], xs[i + 1], ys[j], ys[j + 1]]), counts[i, j]


def _edges(values: Floats, are_levels: bool) -> Floats:
    """Return round edges over the bulk of the values, or a bin around each of a few."""
    distinct = np.unique(values)
    if (are_levels and not np.any(distinct % 1)) or len(distinct) <= MAX_BINS:
        half = 0.3 * np.diff(distinct).min() if len(distinct) > 1 else 0.3
        return np.column_stack([distinct - half, distinct + half]).ravel()
    bins = int(np.clip(np.sqrt(len(values) / 2), 3, MAX_BINS))
    return np.array(MaxNLocator(bins).tick_values(*np.quantile(values, [0.01, 0.99])))
