"""An answer's figures, at the width of a journal's column, each with its numbers."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from losam.base.text_tables import printable
from losam.effects.designs.choice import DESIGNS
from losam.effects.estimators.scales import RATIOS, no_effect
from losam.effects.record import Group, Period, Record, Risk
from losam.effects.report import wording
from losam.report.drawing import drawing, saved
from losam.report.plots import BLUE, GREY, ORANGE

WIDTH = 3.5  # inches
HEIGHT = 2.6
ROW_HEIGHT = 0.17  # of a plot with a row for each name
MAX_LABEL_LENGTH = 24  # letters, on an axis
MAX_PLOTTED_COVARIATES = 40  # in the plot of balance
BALANCE_THRESHOLD = 0.1  # the usual limit of a standardised difference


@dataclass(frozen=True)
class Plot:
    """A figure. Its files are `name`.svg and `name`.pdf."""

    name: str
    caption: str
    draw: Callable[[Axes, Record], None]
    record: Record
    height: float = HEIGHT

    def file(self, ending: str) -> bytes:
        """Return the figure as svg or pdf."""
        record = self.record
        texts = [
            record.target.cause,
            record.target.outcome,
            record.target.unit,
            record.target.risk_of,
            record.settings,
        ]
        texts += [
            record.tables.levels,
            record.target.change,
            record.tables.groups,
            record.method.adjusted_for,
        ]
        with drawing(WIDTH, self.height, map(str, texts)) as figure:
            figure.set_layout_engine("constrained")
            ax = figure.subplots()
            ax.spines[["top", "right"]].set_visible(False)
            self.draw(ax, self.record)
            return saved(figure, ending)

    @cached_property
    def svg(self) -> bytes:
        """The figure as SVG, which is plotted once for both its file and the page."""
        return self.file("svg")


def plots_of(record: Record) -> list[Plot]:
    """Return the figures that apply to the answer."""
    if record.inference.reason:
        return []
    outcome = wording.outcome_words(record)
    whom = f" It describes {wording.population(record)}." if wording.population(record) else ""
    caption = (
        f"{outcome[0].upper()}{outcome[1:]} if {record.target.cause} were set to each value, with"
        f" 95% confidence intervals, from {record.method.rows:,} observations.{whom}"
    )
    height = _height_for(record.tables.levels) if record.tables.levels else HEIGHT
    plots = [Plot("effect", caption, _means, record, height)]
    if record.tables.risks:
        caption = (
            f"The adjusted cumulative incidence at each value of {record.target.cause}, with 95%"
            f" confidence intervals.{whom}"
        )
        if record.tables.risks_were_raised:
            caption += " The estimated curve fell in places, and was made monotone."
        plots.append(Plot("risks", caption, _risks, record, HEIGHT + 0.6))
    if record.tables.periods:
        caption = (
            "Event study: the effect by periods since adoption, with 95% confidence intervals."
            " The reference period, -1, is no estimate. The earlier ones test for pre-trends."
        )
        plots.append(Plot("periods", caption, _periods, record))
    if record.tables.groups:
        caption = (
            f"The effect in each subgroup, with 95% confidence intervals.{whom}"
            f" {wording.groups_text(record)}"
        )
        plots.append(
            Plot(
                "groups",
                caption,
                _groups,
                record,
                _height_for([*(row.group for row in record.tables.groups), "all"]),
            )
        )
    if record.tables.balance:
        height = (
            _height_for([row.column for row in record.tables.balance][:MAX_PLOTTED_COVARIATES])
            + 0.3
        )
        plots.append(Plot("balance", _balance_caption(record), _balance, record, height))
    if record.tables.overlap:
        caption = (
            f"The distribution of the {_overlap_title(record)}, at each end of the change. Where"
            " only one side has observations, positivity fails and the effect is an"
            " extrapolation."
        )
        plots.append(Plot("overlap", caption, _overlap, record))
    return plots


def _balance_caption(record: Record) -> str:
    caption = DESIGNS[record.target.design].balance_caption.format(measure=_balance_title(record))
    if len(record.tables.balance) > MAX_PLOTTED_COVARIATES:
        caption += f" Only the {MAX_PLOTTED_COVARIATES} least balanced are plotted."
    return caption


def _balance_title(record: Record) -> str:
    return (
        "standardised mean difference"
        if record.tables.levels
        else f"correlation with {record.target.cause}"
    )


def _balance(ax: Axes, record: Record) -> None:
    rows = sorted(
        record.tables.balance, key=lambda row: -max(abs(row.unadjusted), abs(row.adjusted))
    )
    names, unadjusted, adjusted = zip(*rows[:MAX_PLOTTED_COVARIATES], strict=True)
    places = np.arange(len(names))
    ax.axvspan(-BALANCE_THRESHOLD, BALANCE_THRESHOLD, color="#EEEEEE", linewidth=0)
    ax.axvline(0, color="black", linewidth=0.6)
    ax.plot(unadjusted, places, "o", color=ORANGE, fillstyle="none", ms=5, label="unadjusted")
    ax.plot(adjusted, places, "o", color=BLUE, ms=3.5, label="adjusted")
    ax.set_yticks(places, _names(names))
    ax.set(xlabel=_title(_balance_title(record)), ylim=(len(names) - 0.5, -0.5))
    ax.figure.legend(frameon=False, loc="outside upper right", ncols=2, handletextpad=0.1)


def _overlap(ax: Axes, record: Record) -> None:
    """Each side's share of its rows: the second above the axis, and the first below."""
    lows, highs, *counts = np.array(record.tables.overlap).T
    for k, sign, colour in ((1, 1, BLUE), (0, -1, ORANGE)):
        label = _level(record, k, "=" if record.tables.levels else "nearer")
        shares = 100 * counts[k] / max(counts[k].sum(), 1)
        ax.bar(lows, sign * shares, 0.92 * (highs - lows), align="edge", color=colour, label=label)
    ax.axhline(0, color="black", linewidth=0.6)
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{abs(value):g}"))
    ax.set(xlabel=_title(_overlap_title(record)), ylabel="% of observations")
    ax.figure.legend(frameon=False, loc="outside upper right")


def _means(ax: Axes, record: Record) -> None:
    values = np.array(record.tables.curve[0])
    means, lows, highs = np.array(record.tables.curve[1:]) * (100 if record.target.risk_of else 1)
    if record.tables.levels:
        _dots(ax, record.tables.levels, means, lows, highs)
        ax.set(
            xlabel=_title(_outcome_title(record) + _among(record)),
            ylabel=_name(record.target.cause),
        )
        return
    ax.fill_between(values, lows, highs, color=BLUE, alpha=0.2, linewidth=0)
    ax.plot(values, means, color=BLUE)
    ax.set(xlabel=_title(record.target.cause), ylabel=_title(_outcome_title(record)))


def _risks(ax: Axes, record: Record) -> None:
    at_risk = dict(zip(record.tables.risks, record.tables.at_risk, strict=False))
    for k, (colour, dashes) in enumerate([(ORANGE, "--"), (BLUE, "-")]):
        value = record.target.change[k]
        rows: list[Risk] = [row for row in record.tables.risks if row.value == value]
        times = [row.time for row in rows]
        risks, lows, highs = 100 * np.array([[row.risk, row.low, row.high] for row in rows]).T
        ax.fill_between(times, lows, highs, step="post", color=colour, alpha=0.18, linewidth=0)
        ax.step(times, risks, dashes, where="post", color=colour, label=_level(record, k))
        marked = np.unique(np.searchsorted(times, np.linspace(0, times[-1], 5)))
        for row in (rows[i] for i in marked if at_risk):
            place: Any = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
            ax.annotate(
                f"{at_risk[row]:,}",
                (row.time, 0),
                (0, -46 - 10 * k),
                color=colour,
                ha="center",
                size=7,
                annotation_clip=False,
                **place,
            )
    if at_risk:
        ax.annotate("number at risk", (0, 0), (-12, -37), "axes fraction", "offset points", size=7)
    ax.set(
        xlabel=_title(record.settings["duration"]),
        ylabel=_title(f"% with {record.target.outcome} = {record.target.risk_of}{_among(record)}"),
        xlim=(0, None),
        ylim=(0, None),
    )
    ax.legend(frameon=False, loc="upper left")


def _periods(ax: Axes, record: Record) -> None:
    steps = np.array([period.steps for period in record.tables.periods])
    values, lows, highs = _shown(record, record.tables.periods)
    for side, colour in ((steps < 0, GREY), (steps >= 0, BLUE)):
        ax.vlines(steps[side], lows[side], highs[side], color=colour, linewidth=1.2)
        side &= steps != -1
        ax.plot(steps[side], values[side], "o", color=colour, markersize=3.5)
    ax.axhline(no_effect(record.target.scale), color="black", linewidth=0.6)
    ax.plot(-1, no_effect(record.target.scale), "o", color=GREY, fillstyle="none", markersize=3.5)
    ax.axvline(-0.5, color=GREY, linewidth=0.6, linestyle=":")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    time = record.settings["reading"]["time"]
    ax.set(
        xlabel=_title(f"event time: periods of {time} since adoption"),
        ylabel=_title(_effect_title(record)),
    )
    if record.target.scale in RATIOS:
        ax.set_yscale("log")
        _plain_ticks(ax.yaxis)


def _groups(ax: Axes, record: Record) -> None:
    rows = [
        *record.tables.groups,
        Group("all", record.inference.estimate, *record.inference.interval, record.method.rows),
    ]
    _dots(ax, [row.group for row in rows], *_shown(record, rows))
    ax.plot(_shown(record, rows)[0, -1], len(rows) - 1, "D", color="black", markersize=4.5)
    ax.axvline(no_effect(record.target.scale), color="black", linewidth=0.6)
    first, second = _names(record.target.change)
    arms = _title(f"{record.target.cause}: {second} against {first}")
    ax.set(
        xlabel=f"{_title(_effect_title(record) + _among(record))}\n{arms}",
        ylabel=_name(record.settings["by"]),
    )
    if record.target.scale in RATIOS:
        ax.set_xscale("log")
        _plain_ticks(ax.xaxis)


def _dots(ax: Axes, names: Sequence[Any], values: Any, lows: Any, highs: Any) -> None:
    """A row for each name, from the top."""
    places = np.arange(len(names))
    ax.hlines(places, lows, highs, color=BLUE, linewidth=1.2)
    ax.plot(values, places, "o", color=BLUE, markersize=4)
    ax.set_yticks(places, _names(names))
    ax.set_ylim(len(names) - 0.5, -0.5)


def _shown(record: Record, rows: Sequence[Group | Period]) -> Any:
    """Return the (3, k) effects and confidence limits, in the units of the summary."""
    values = np.array([[row.estimate, row.low, row.high] for row in rows], float)
    return values.T * wording.shown_scale(record)


def _plain_ticks(axis: Any) -> None:
    """Label a log scale with 0.5, 1 and 2, and not with powers of ten."""
    low, high = axis.get_view_interval()
    narrow = high < 6 * low
    subs = (1, 2, 5) if high < 500 * low else (1,)
    axis.set_major_locator(
        MaxNLocator(5, steps=[1, 2, 5, 10]) if narrow else LogLocator(subs=subs, numticks=8)
    )
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
    axis.minorticks_off()


def _overlap_title(record: Record) -> str:
    return (
        f"propensity score for {record.target.change[1]}"
        if record.tables.levels
        else f"expected {record.target.cause}"
    )


def _outcome_title(record: Record) -> str:
    if not record.target.risk_of:
        return (
            f"mean {record.target.outcome} ({record.target.unit})"
            if record.target.unit
            else f"mean {record.target.outcome}"
        )
    title = f"% with {record.target.outcome} = {record.target.risk_of}"
    return f"{title} by {record.target.horizon}" if record.target.horizon else title


def _effect_title(record: Record) -> str:
    if record.target.scale in RATIOS:
        ratio = "risk ratio" if record.target.risk_of else "ratio of means"
        if record.target.scale == "odds-ratio":
            ratio = "odds ratio"
        return f"{ratio} for {record.target.outcome}"
    difference = "risk difference for" if record.target.risk_of else "difference in mean"
    title = f"{difference} {record.target.outcome}"
    unit = wording.shown_unit(record)
    return f"{title} ({unit})" if unit else title


def _among(record: Record) -> str:
    return ", among the treated" if wording.population(record) else ""


def _level(record: Record, k: int, relation: str = "=") -> str:
    """Return a legend's entry for one end of the change. One that starts with _ would be hidden."""
    return f"{_name(record.target.cause)} {relation} {_names(record.target.change)[k]}".lstrip("_")


def _height_for(names: Sequence[Any]) -> float:
    lines = 1 + max(name.count("\n") for name in _names(names))
    return max(0.9 + ROW_HEIGHT * lines * len(names), 1.6)


def _names(names: Sequence[Any]) -> list[str]:
    """Return the names on lines of an axis's width. They are never cut, so no two look the same."""
    return [textwrap.fill(printable(name), MAX_LABEL_LENGTH) for name in names]


def _name(name: Any) -> str:
    text = printable(name)
    half = MAX_LABEL_LENGTH // 2
    return text if len(text) <= MAX_LABEL_LENGTH else f"{text[:half]}…{text[1 - half :]}"


def _title(text: Any) -> str:
    return textwrap.fill(printable(text), 40, max_lines=3, placeholder=" …")
