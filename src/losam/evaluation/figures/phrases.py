"""A comparison in words and numbers, with one sign convention: LoSAM minus its rival."""

from dataclasses import replace

from losam.evaluation.figures.selection import METRICS
from losam.evaluation.metrics.columns import LOWER_IS_BETTER
from losam.evaluation.metrics.judging import TIME_RATIO, Comparison
from losam.evaluation.metrics.paired import Difference
from losam.methods.registry import METHODS

DATA_WORDS = {"sachs": "Sachs, standardised", "sachs-raw": "Sachs, unstandardised"}


def label_of(method: str) -> str:
    """Return a rival's name in a sentence."""
    if method in METHODS:
        return METHODS[method].label
    return f"{method.removeprefix('losam-krr-')} kernel ridge"


def setting_of(c: Comparison) -> str:
    """Return a comparison's setting in words, such as "Laplace noise, p = 0"."""
    if c.is_gain:
        return f"gain from n = {c.changes['n'][0]} to {c.changes['n'][-1]}"
    words = []
    for key, value in c.changes.items():
        if key == "dataset":
            words.append(DATA_WORDS[value])
        elif key == "source":
            words.append(f"{value} simulator")
        elif value == "gaussian" and "source" not in c.changes:
            words.append("the scripts' Gaussian mixture")
        elif key == "noise":
            words.append(f"{value if value == 'uniform' else value.capitalize()} noise")
        elif key == "density":
            words.append(f"ER{value}")
        elif isinstance(value, list):
            words.append(f"p = {value[0]} to {value[-1]} pooled")
        else:
            words.append(f"{'p' if key == 'linear' else key} = {value}")
    return ", ".join(words)


def in_own_units(lead: Difference, metric: str) -> Difference:
    """Return the first method's score minus the second's. A lead in SHD is negative."""
    if metric not in LOWER_IS_BETTER:
        return lead
    return replace(lead, mean=-lead.mean, low=-lead.high, high=-lead.low)


def number(value: float, metric: str, signed: bool = False) -> str:
    """Return a value with as many decimals as its metric needs, and a true minus sign."""
    decimals = 1 if metric in (*LOWER_IS_BETTER, TIME_RATIO) else 2
    if round(value, decimals) == 0 and value != 0:  # keep the side of zero that it is on
        decimals += 1
    return f"{value:{'+' if signed else ''}.{decimals}f}".replace("-", "−")


def with_interval(lead: Difference, metric: str) -> str:
    """Return such as "−0.17 (95% CI −0.25 to −0.09)"."""
    d = in_own_units(lead, metric)
    mean, low, high = (number(x, metric, metric != TIME_RATIO) for x in (d.mean, d.low, d.high))
    return f"{mean} (95% CI {low} to {high})"


def gap_in_words(c: Comparison) -> str:
    """Return such as "A_top is 0.17 below CAM's (95% CI 0.09 to 0.25; Laplace noise, p = 0)"."""
    d = in_own_units(c.difference, c.metric)
    ends = (d.mean, d.low, d.high) if d.mean >= 0 else (-d.mean, -d.high, -d.low)
    size, low, high = (number(x, c.metric) for x in ends)
    side = "above" if d.mean >= 0 else "below"
    what = f"gain in {METRICS[c.metric]}" if c.is_gain else METRICS[c.metric]
    rival = f"{label_of(c.rival)}'s" if c.rival in METHODS else f"that with {label_of(c.rival)}"
    setting = setting_of(c).removeprefix("gain ")
    return f"{what} is {size} {side} {rival} (95% CI {low} to {high}; {setting})"


def joined(items: list[str]) -> str:
    """Return such as "a, b and c"."""
    *rest, last = items
    return f"{', '.join(rest)} and {last}" if rest else last
