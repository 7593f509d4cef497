"""Small plots of points, a curve and a band, as SVG for a page. Labels are only ever text."""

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
JITTERED = 12  # values up to which points are spread a little, or they would hide each other


@dataclass(frozen=True)
class Axis:
    """An axis's title, and the labels of its levels if it is a category's."""

    title: str
    levels: Sequence[str] | None = None


def plot(
    across: Axis,
    up: Axis,
    curve: Floats,
    points: Floats | None = None,
    band: Floats | None = None,
    colour: str = BLUE,
) -> str:
    """An `svg` element. `curve` and `points` are (2, k), and `band` the curve's lows and highs."""
    dots = np.empty((2, 0))
    if points is not None:
        dots = np.array([_jittered(coordinates, k) for k, coordinates in enumerate(points)])
    xs = np.r_[curve[0], dots[0]]
    ys = np.r_[curve[1], dots[1], np.ravel([] if band is None else band)]
    if not len(xs):
        return ""
    labels = [text[:12] for text in across.levels or ()]
    turned = len(labels) * max(map(len, labels), default=0) > 44
    floor = HEIGHT - BOTTOM
    if turned:
        floor -= 45
    x = _Scale(xs, LEFT, WIDTH - MARGIN, 0.5 / len(labels) if labels else 0.04)
    y = _Scale(ys, floor, MARGIN, 0.04)

    def path(first: Floats, second: Floats, form: str = "{:.1f} {:.1f}", joint: str = "L") -> str:
        return "M" + joint.join(form.format(*at) for at in zip(x(first), y(second), strict=True))

    parts = [f'<path d="M{LEFT} {MARGIN}V{floor}H{WIDTH - MARGIN}" stroke="#222"/>']
    if dots.size:
        cloud = path(dots[0], dots[1], "{:.0f} {:.0f}h0", "M")
        parts.append(f'<path d="{cloud}" stroke="{GREY}" stroke-width="2.5" opacity=".4" {DOTS}/>')
    if band is not None and labels:
        bars = [path(np.r_[at, at], ends) for at, ends in zip(curve[0], band.T, strict=True)]
        parts.append(f'<path d="{"".join(bars)}" stroke="{colour}" stroke-width="1.5"/>')
    elif band is not None:
        outline = path(np.r_[curve[0], curve[0, ::-1]], np.r_[band[0], band[1, ::-1]])
        parts.append(f'<path d="{outline}Z" fill="{colour}" opacity=".2"/>')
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


def _jittered(values: Floats, seed: int) -> Floats:
    levels = np.unique(values)
    if not 1 < len(levels) <= JITTERED:
        return values
    spread = np.random.default_rng(seed).uniform(-0.08, 0.08, len(values))
    return values + np.diff(levels).min() * spread
