"""An answer's numbers as sentences."""

import math
from typing import Any

from losam.base.messages import counted, listing
from losam.base.notices import Kind, Notice, Notices
from losam.effects.designs.choice import DESIGNS
from losam.effects.estimators.scales import RATIOS, linked, no_effect
from losam.effects.record import Contrast, Group, OpenQuestion, Period, Record

CENSORING = " Censoring must be independent of the event, given {treatment} and the covariates."
MAX_CLOSE_BOUNDS = 1.25  # their width over that of the interval
MAX_LISTED_ARMS = 8


def decimals(record: Record) -> int:
    """Return the decimal places that give the confidence interval's width to two digits."""
    inference = record.inference
    if inference.reason:
        return 0
    width = inference.interval[1] - inference.interval[0]
    if record.timing.questions and inference.standard_error:  # the interval is then the bounds
        width = min(width, 4 * inference.standard_error)
    width *= shown_scale(record)
    return 1 - math.floor(math.log10(width or abs(record.inference.estimate) or 1.0))


def shown_scale(record: Record) -> int:
    """Return 100 for a risk difference, which is shown in percentage points, and else 1."""
    return 100 if record.target.risk_of and record.target.scale not in RATIOS else 1


def number(record: Record, value: float) -> str:
    """Format an effect, to the precision that its confidence interval allows."""
    if record.target.scale in RATIOS:
        return _ratio(value, max(decimals(record), 2))
    places = decimals(record)
    if places > 7 or places < -12:
        return f"{value * shown_scale(record):.4g}"
    places = max(places, 0)
    return f"{round(value * shown_scale(record), places) + 0.0:,.{places}f}"


def mean_text(record: Record, value: float) -> str:
    """Format a mean, or a risk in percent, to the precision that its interval allows."""
    factor = 100 if record.target.risk_of else 1
    width = factor * min(high - low for low, high in zip(*record.tables.curve[2:], strict=True))
    places = 1 - math.floor(math.log10(width)) if width > 0 else 3
    if places > 7:
        return f"{factor * value:.6g}"
    return f"{round(factor * value, max(places, 0)) + 0.0:,.{max(places, 0)}f}"


def shown_unit(record: Record) -> str:
    """The unit of `number`."""
    return "percentage points" if shown_scale(record) == 100 else record.target.unit


def with_interval(record: Record, value: float, low: float, high: float) -> str:
    """Format an effect, with its confidence interval in brackets."""
    return f"{number(record, value)} ({number(record, low)} to {number(record, high)})"


def subject(record: Record) -> str:
    """The change whose effect is estimated."""
    first, second = record.target.change
    change = f"{record.target.cause} from {first} to {second}"
    if population := DESIGNS[record.target.design].population:
        return f"In {population}, changing {change}"
    if record.target.among_treated:
        return f"Among the rows with {record.target.cause} at {second}, changing {change}"
    return f"Changing {change}"


def outcome_words(record: Record, odds: bool = False) -> str:
    """The mean or the risk that the effect is on, or else its `odds`."""
    if not record.target.risk_of:
        return f"the mean of {record.target.outcome}"
    measure = "odds" if odds else "probability"
    words = f"the {measure} that {record.target.outcome} is {record.target.risk_of}"
    if record.target.horizon:
        return f"{words} (up to {record.settings['duration']} = {record.target.horizon})"
    return words


def sentences(record: Record) -> list[str]:
    """Return the answer. While a question is open, that is its bounds alone."""
    if record.inference.reason:
        return ["No estimate.", record.inference.reason]
    lowest, most = (number(record, end) for end in record.timing.bounds)
    if record.timing.questions:
        return [
            f"{_changes(record)} by between {lowest} and {with_unit(record, most)},"
            f" depending on {counted(len(distinct_questions(record)), 'open question')}."
        ]
    parts = [_settled(record)]
    if (
        record.inference.interval[0]
        <= no_effect(record.target.scale)
        <= record.inference.interval[1]
    ):
        parts.append("The data cannot tell whether there is an effect, or which way it goes.")
    parts.append(_adjustment(record))
    unsettled = [column.column for column in record.columns.roles if column.role == "open"]
    if unsettled and not record.notices.of_kind(Kind.NO_ESTIMATE_UNDER_ROLES).warnings:
        columns = f"columns of unknown timing ({listing(unsettled, most=5)})"
        scale = record.target.scale
        bounds, interval = (
            linked(high, scale) - linked(low, scale)
            for low, high in (record.timing.bounds, record.inference.interval)
        )
        within = f"{lowest} to {with_unit(record, most)}"
        if bounds > MAX_CLOSE_BOUNDS * interval:
            parts.append(
                f"Depending on the roles of the {columns}, the limits reach from {within}."
            )
        else:
            parts.append(
                f"The {columns} do not move the estimate: the interval stays within {within}."
            )
    return parts


def reading_lines(record: Record) -> list[str]:
    """Return how the data were read and, once no question is open, each arm's mean or risk."""
    lines = [f"Read as: {'; '.join(record.target.reading)}."] if record.target.reading else []
    means = [row for row in record.tables.means if row.mean is not None]
    if not record.tables.levels or len(means) > MAX_LISTED_ARMS:
        ends = {*record.target.ends, *record.target.change}
        means = [row for row in means if row.value in ends]
    if means and not record.timing.questions:
        unit = "%" if record.target.risk_of else f" {record.target.unit}".rstrip()
        arms = (
            f"{mean_text(record, row.mean or 0.0)}{unit} at {level_text(row.value)}"
            for row in means
        )
        what = "Risk" if record.target.risk_of else f"Mean {record.target.outcome}"
        lines.append(f"{what} by {record.target.cause}: {'; '.join(arms)}.")
    return lines


def level_text(value: Any) -> str:
    """Return a treatment value, which is a label or a number."""
    return value if isinstance(value, str) else f"{value:.6g}"


def effect_text(record: Record, row: Contrast | Group | Period) -> str:
    """Return a row's effect with its confidence interval, if it has one."""
    if row.estimate is None or row.low is None or row.high is None:
        return "no estimate"
    return with_interval(record, row.estimate, row.low, row.high)


def contrast_lines(record: Record) -> list[str]:
    """Return each arm against the reference, where there are several."""
    rows = record.tables.contrasts
    if len(rows) < 2:
        return []
    lines = [
        f"- {level_text(row.value)}: {effect_text(record, row)}" for row in rows[:MAX_LISTED_ARMS]
    ]
    if len(rows) > MAX_LISTED_ARMS:
        lines.append(f"- And {len(rows) - MAX_LISTED_ARMS} more, in contrasts.")
    return [f"Each arm against {record.target.change[0]}, {measure(record)}:", *lines]


def measure(record: Record) -> str:
    """Return the scale and the unit of an effect, to follow the name of what is compared."""
    if record.target.scale in RATIOS:
        ratio = "an odds ratio" if record.target.scale == "odds-ratio" else "a ratio"
        return f"as {ratio}"
    return f"in {shown_unit(record) or f'units of {record.target.outcome}'}"


def population(record: Record) -> str:
    """Return whom the estimate describes, or "" if that is all the rows."""
    if record.target.among_treated:
        return f"the rows with {record.target.cause} at {record.target.change[1]}"
    return DESIGNS[record.target.design].population


def distinct_questions(record: Record) -> list[tuple[OpenQuestion, list[Any]]]:
    """Each question once, with the columns that it is about."""
    group_of = {name: group for group in record.timing.asked_together for name in group}
    questions = [
        (asked, group_of.get(asked.column, [asked.column])) for asked in record.timing.questions
    ]
    return [(asked, columns) for asked, columns in questions if asked.column == columns[0]]


def group_lines(record: Record) -> list[str]:
    """The test of whether the groups differ, and then each one's effect."""
    if not record.tables.groups:
        return []
    by = record.settings["by"]
    lines = [groups_text(record)]
    for row in record.tables.groups:
        effect = effect_text(record, row)
        if row.estimate is not None:
            effect = with_unit(record, effect)
        lines.append(f"- {by} {row.group}: {effect}, from {counted(row.rows, 'row')}")
    return lines


def groups_text(record: Record) -> str:
    """Whether the effect differs between the groups."""
    by = record.settings["by"]
    p = record.tables.groups_p_value
    if p is None:
        return f"Too few subgroups of {by} have an estimate to compare them."
    shown = "p < 0.001" if p < 0.001 else f"p = {p:.{3 if p < 0.1 else 2}f}"
    if p < 0.05:
        return f"The effect differs by {by} ({shown})."
    return f"The data do not show whether the effect differs by {by} ({shown})."


def caveats(record: Record) -> list[Notice]:
    """Return the sensitivity analysis, once no question is open, and the identifying assumption."""
    if record.inference.reason:
        return []
    notices = Notices()
    sensitivity = record.sensitivity
    if not record.timing.questions:
        if sensitivity.e_values:
            notices.note(Kind.SENSITIVITY, _e_value_text(record, *sensitivity.e_values))
        elif sensitivity.robustness is not None:
            notices.note(Kind.SENSITIVITY, _robustness_text(record, sensitivity.robustness))
    notices.note(Kind.ASSUMPTION, assumption(record))
    return list(notices)


def assumption(record: Record, with_remark: bool = True) -> str:
    """Return the design's identifying assumption."""
    assumed = DESIGNS[record.target.design].assumption
    if record.target.scale == "ratio" and record.method.estimator == "two-stage":
        assumed = DESIGNS[record.target.design].assumption_for_ratio
    if with_remark:
        assumed = f"{assumed} {DESIGNS[record.target.design].remark}".strip()
    if record.target.horizon:
        assumed += CENSORING
    return assumed.format(treatment=record.target.cause, outcome=record.target.outcome)


def _changes(record: Record) -> str:
    """Return the headline up to its number."""
    scale = record.target.scale
    verb = "multiplies" if scale in RATIOS else "changes"
    return f"{subject(record)} {verb} {outcome_words(record, scale == 'odds-ratio')}"


def with_unit(record: Record, text: str) -> str:
    """Return a formatted effect with its unit, if it has one."""
    return f"{text} {shown_unit(record)}".strip()


def _settled(record: Record) -> str:
    """Return the headline. A difference is always signed: the second mean less the first."""
    value = record.inference.estimate
    sign = "+" if value > 0 and record.target.scale not in RATIOS else ""
    low, high = (number(record, limit) for limit in record.inference.interval)
    effect = with_unit(record, sign + number(record, value))
    return f"{_changes(record)} by {effect} (95% confidence interval {low} to {high})."


def _adjustment(record: Record) -> str:
    columns = list(record.method.adjusted_for)
    if DESIGNS[record.target.design].requirements.is_panel:
        reading = record.settings["reading"]
        columns[:0] = [f"each {reading['unit']}", f"each {reading['time']}"]
    adjusted = listing(columns, most=12) or "nothing"
    unadjusted = with_unit(record, number(record, record.inference.unadjusted))
    plain = f"{record.target.scale.replace('-', ' ')} is {unadjusted}"
    return f"That is adjusted for {adjusted}; the unadjusted {plain}."


def _e_value_text(record: Record, of_estimate: float, of_interval: float) -> str:
    """Describe the E-values of VanderWeele and Ding (2017)."""
    text = (
        f"The E-value is {of_estimate:.2f}: to explain the estimate away, an unmeasured confounder"
        f" would need a risk ratio of that size with both {record.target.cause} and"
        f" {record.target.outcome}."
    )
    if of_interval > 1:
        text += f" One of {of_interval:.2f} could take the interval to 1."
    return text


def _robustness_text(record: Record, robustness: float) -> str:
    """Describe the robustness value and the benchmark bound of Cinelli and Hazlett (2020)."""
    text = (
        "To explain the estimate away, an unmeasured confounder would need a partial R² of"
        f" {_percent(robustness)} with both {record.target.cause} and {record.target.outcome} (the"
        " robustness value)."
    )
    if not record.sensitivity.strongest or not record.sensitivity.benchmark_bound:
        return text
    bound = record.sensitivity.benchmark_bound
    text += (
        f" One as strong as {record.sensitivity.strongest.column}, the strongest that was measured,"
    )
    if bound.estimate is None:
        return f"{text} could account for any estimate."
    unit = shown_unit(record) or f"units of {record.target.outcome}"
    return (
        f"{text} could have {_percent(bound.of_cause)} and {_percent(bound.of_outcome)}, and would"
        f" move the estimate to {number(record, bound.estimate)} {unit}."
    )


def _ratio(value: float, places: int) -> str:
    """Format a ratio with at least two digits, however small it is."""
    return f"{value:,.{min(places, 7)}f}" if 0.1 <= value < 100 else f"{value:.3g}"


def _percent(share: float) -> str:
    return f"{max(share, 0):.{1 if share < 0.1 else 0}%}"
