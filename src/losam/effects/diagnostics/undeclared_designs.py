"""Signs of sampling weights, right-censoring or a panel that the user has not declared.

Those that would bias the estimate withhold it. None changes how the data are analysed.
"""

import re
from typing import Any

import numpy as np
from scipy.stats import mannwhitneyu

from losam.base.arrays import Floats
from losam.base.messages import option
from losam.base.notices import Kind, Severity
from losam.effects.data.dataset import Dataset
from losam.effects.data.panel import adopted_value, switches
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.estimators.sample import renumbered
from losam.effects.nuisance.fixed_effects import within_variance_fraction
from losam.effects.tuning import ALPHA_EARLIER_EVENTS, MIN_PERSISTENCE, MIN_WITHIN_VARIANCE
from losam.tables.cleaning.identifiers import TIME, WORD, is_year, words_of
from losam.tables.sheet import Field

# Names, as their words in lower case with a space between
FOLLOW_UP = re.compile(
    r"follow ?up|futime|tenure|(time|days|weeks|months|years) (to|until|observed|followed|survived)"
    r"|^(fu|surv\w*|os|dfs|pfs|rfs|obs|event)( ?(time|days?|weeks?|months?|years?))?$"
    r"|^(days|weeks|months|years)$"
)
PLAIN_TIME = re.compile(r"^(\w{0,4}time|t|duration|day|week|month)$")  # as often of something else
TIME_UNIT = re.compile(r"\b(time|days?|weeks?|months?|years|yrs|duration)\b")
EVENT = re.compile(
    r"\b(event|status|fustat|delta|cens\w*|dead|death|died|deceased|mortality|fail\w*|relapse\w*"
    r"|recur\w*|progress\w*|churn\w*|arrest\w*|attrition|exit\w*|readmi\w*|default\w*|quit|left"
    r"|dropout|cancel\w*|infect\w*|stroke|recover\w*|discharged)\b"
)
WINDOW = re.compile(  # an outcome named like this, as death_90d, is already the risk by a horizon
    r"(?i)\d[ _.-]?(h|d|w|m|y|hrs?|hours?|days?|wks?|weeks?|mo|months?|yrs?|years?)(?![a-z])"
    r"|(?<![a-z])(d|day|week|month|year)[ _.-]?\d|in[ _.-]?hospital"
)
SAMPLING_WEIGHT = re.compile(
    r"\b(sampl\w*|samp|survey|svy|design|final|person|household|hh|pop\w*|p) ?(weights?|wts?|wgt)\b"
    r"|^(pw|ipw|perwt|hhwt|fnlwgt|asecwt|wt ?(mec|int|finl|ss)\w*)\b"
)
WEIGHT = re.compile(r"^(weights?|wt|wgt|wght|w)$")

MIN_CENSORED_FRACTION = 0.05  # of the rows with no event, that end before the last event
MAX_STRATUM_WEIGHTS = 12  # distinct ones, as of a few strata
MIN_WEIGHT_CV = 0.7  # coefficient of variation: the weights of bodies and goods vary less
MIN_PANEL_FILL = 0.5  # fraction of a panel's cells that have a row
MIN_PANEL_UNITS = 5
MAX_PANEL_KEYS = 30  # columns, as a panel's unit or time


def hint_at_designs(data: Dataset, notices: Diagnosis) -> None:
    """Warn of each design that the table seems to have, and the request lacks."""
    request = data.request
    if request.duration is None and request.reading.time is None:
        _hint_at_follow_up(data, notices)
    if request.weights is None:
        _hint_at_weights(data, notices)
    if request.reading.counts is not None:
        _hint_at_weights_as_counts(data, notices)
    if request.reading.time is None and not request.randomised:
        _hint_at_staggered_adoption(data, notices)


def _normalised_name(name: Any) -> str:
    return " ".join(word.lower() for word in re.findall(WORD, str(name)))


def _other_fields(data: Dataset) -> list[Field]:
    return [*(data.table.sheet.fields[k] for k in data.others), *data.table.sheet.identifiers]


def _excluded(data: Dataset) -> list[Any]:
    """Return the columns that the user left out, of which only the names are known."""
    aside = data.table.notices.of_kind(Kind.SET_ASIDE)
    return [
        name for notice in aside if notice.severity is Severity.DETAIL for name in notice.columns
    ]


def _hint_at_follow_up(data: Dataset, notices: Diagnosis) -> None:
    fields = data.table.sheet.fields
    outcome = fields[data.question.outcome]
    others = [fields[k] for k in data.others]
    if data.question.event is None:
        flags = [field for field in others if EVENT.search(_normalised_name(field.name))]
        pairs = [(outcome.name, flag.name) for flag in flags if _is_follow_up(outcome, flag, False)]
    else:
        before = data.request.before
        names = [f.name for f in others if _is_follow_up(f, outcome, f.name in before)]
        names.sort(key=lambda name: -len(words_of(name) & words_of(outcome.name)))
        if EVENT.search(_normalised_name(outcome.name)):
            for pattern in (FOLLOW_UP, PLAIN_TIME):
                names += [
                    name for name in _excluded(data) if pattern.search(_normalised_name(name))
                ]
        pairs = [(name, outcome.name) for name in names]
    pairs = [(duration, flag) for duration, flag in pairs if not WINDOW.search(str(flag))]
    if pairs:
        duration, flag = pairs[0]
        remedy = {"outcome": flag, "duration": duration, "horizon": _horizon_for(data, duration)}
        notices.withhold(
            Obstacle(
                Kind.UNDECLARED_FOLLOW_UP,
                f"{duration!r} looks like a follow-up time, and {flag!r} like an event indicator."
                f" Ignoring right-censoring biases the estimate: give {option('outcome', flag)},"
                f" {option('duration', duration)} and a {option('horizon')}.",
                remedy,
            ),
            pairs[0],
        )


def _horizon_for(data: Dataset, duration: Any) -> Any:
    """Return the median follow-up, or a placeholder for a column that was not read."""
    if duration not in data.table.names:
        return "TIME"
    return float(f"{np.nanmedian(data.column(data.table.place_of(duration))):.2g}")


def _is_follow_up(duration: Field, flag: Field, is_before: bool) -> bool:
    """Judge by names and values. A column said to be pre-treatment needs more signs."""
    known = ~np.isnan(duration.values + flag.values)
    times, ended = duration.values[known], flag.values[known]
    if duration.labels or len(np.unique(ended)) != 2 or len(np.unique(times)) < 6:
        return False
    name = _normalised_name(duration.name)
    if times.min() < 0 or is_year(duration) or "age" in name.split():
        return False
    if not any(pattern.search(name) for pattern in (FOLLOW_UP, PLAIN_TIME, TIME_UNIT)):
        return False
    ended = ended == ended.max()
    if np.mean(times[~ended] < times[ended].max()) <= MIN_CENSORED_FRACTION:
        return False
    is_event = bool(EVENT.search(_normalised_name(flag.name)))
    sooner = (
        mannwhitneyu(times[ended], times[~ended], alternative="less").pvalue < ALPHA_EARLIER_EVENTS
    )
    at_end = times == times.max()
    study_ends = at_end[~ended].mean() > MIN_CENSORED_FRACTION + 2 * at_end[ended].mean()
    is_named = bool(FOLLOW_UP.search(name) or (PLAIN_TIME.search(name) and is_event))
    signs = sum([is_named, is_event, sooner, study_ends])
    return signs >= (2 if is_named and not is_before else 3)


def _hint_at_weights(data: Dataset, notices: Diagnosis) -> None:
    before = data.request.before
    names = [f.name for f in _other_fields(data) if _are_weights(f, f.name in before)]
    names += [name for name in _excluded(data) if SAMPLING_WEIGHT.search(_normalised_name(name))]
    if names:
        notices.warn(
            Kind.UNDECLARED_WEIGHTS,
            f"{names[0]!r} looks like sampling weights. If so, this estimate is for the sample and"
            f" not for the population: give {option('weights', names[0])}.",
            names[:1],
        )


def _are_weights(field: Field, is_before: bool) -> bool:
    """A column that is just called weight may be of bodies or goods, so its values decide."""
    values = field.values[~np.isnan(field.values)]
    name = _normalised_name(field.name)
    if field.labels or field.unit or values.min() < 0:
        return False
    if SAMPLING_WEIGHT.search(name):
        return True
    if not WEIGHT.search(name) or re.search(r"\d", str(field.name)):
        return False
    distinct = np.unique(values)
    by_strata = len(distinct) <= MAX_STRATUM_WEIGHTS and (np.any(distinct % 1) or distinct[-1] > 9)
    scaled_to_one = abs(values.mean() - 1) < 0.01
    wide = values.std() > MIN_WEIGHT_CV * values.mean() and not is_before
    return bool(by_strata or scaled_to_one or wide)


def _hint_at_weights_as_counts(data: Dataset, notices: Diagnosis) -> None:
    """Cases that are truly alike do not share a finely measured value."""
    name = data.request.reading.counts
    first = np.unique(data.table.sheet.places, return_index=True)[1]
    distinct = max(len(np.unique(column[first])) for column in data.table.values.T)
    observed = distinct > max(50, len(first) / 2) and len(data.table.values) > 3 * len(first)
    if (
        observed
        or SAMPLING_WEIGHT.search(_normalised_name(name))
        or WEIGHT.search(_normalised_name(name))
    ):
        notices.withhold(
            Obstacle(
                Kind.UNDECLARED_WEIGHTS,
                f"{name!r} looks like sampling weights, and not like frequency weights. If so, the"
                f" confidence interval is far too narrow: give {option('weights', name)} in place"
                f" of {option('counts')}.",
                {"weights": name, "counts": None},
            ),
            [name],
        )


def _hint_at_staggered_adoption(data: Dataset, notices: Diagnosis) -> None:
    treatment = data.table.sheet.fields[data.question.treatment]
    if len(np.unique(data.treatment[data.observed])) != 2:
        return
    n = len(treatment.values)
    kept = [f for f in _other_fields(data) if len(f.values) == n and not np.isnan(f.values).any()]
    whole = [field for field in kept if not np.any(field.values % 1)]
    dates = data.source.dates
    times = [f for f in kept if f.name in dates or words_of(f.name) & (TIME | {"quarter"})]
    times += [field for field in whole if not field.labels and (data.unit or is_year(field))]
    for unit in [data.unit] if data.unit else whole[:MAX_PANEL_KEYS]:
        for time in times[:MAX_PANEL_KEYS]:
            if time is not unit and _is_staggered(treatment.values, unit.values, time.values):
                notices.withhold(
                    Obstacle(
                        Kind.UNDECLARED_PANEL,
                        f"In each {unit.name!r}, {treatment.name!r} switches on and stays on along"
                        f" {time.name!r}, as in a panel with staggered adoption. Time trends can"
                        " then confound the estimate: for difference-in-differences, give"
                        f" {option('unit', unit.name)} and {option('time', time.name)}.",
                        {"unit": unit.name, "time": time.name},
                    ),
                    [unit.name, time.name],
                )
                return


def _is_staggered(treatment: Floats, units: Floats, times: Floats) -> bool:
    known = ~np.isnan(treatment + units)
    fixed_effects = [renumbered(units[known]), renumbered(times[known])]
    count, steps = (level.max() + 1 for level in fixed_effects)
    cells = len(np.unique(fixed_effects[0] * steps + fixed_effects[1]))
    if count < MIN_PANEL_UNITS or cells < MIN_PANEL_FILL * count * steps:
        return False
    adopted, changes = adopted_value(treatment, units, times), switches(treatment, units, times)
    if adopted is None or changes is None:
        return False
    ended, continued = (
        np.sum(changes[1] != adopted),
        np.sum(treatment == adopted) - np.sum(changes[1] == adopted),
    )
    if ended and continued / (continued + ended) < MIN_PERSISTENCE:
        return False
    return within_variance_fraction(treatment[known], fixed_effects) > MIN_WITHIN_VARIANCE
