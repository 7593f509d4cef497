"""A figure's labels, titles and colours. The Snakefile imports this, so it draws nothing."""

from collections import Counter
from typing import Any

from losam.base.messages import counted
from losam.evaluation.metrics.columns import SYMBOLS
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.plan.settings import Dataset
from losam.methods.registry import METHODS

MAX_EQUAL_CURVES = 6  # with more, only some stand out
PROPER_NAMES = {"laplace": "Laplace", "gaussian": "Gaussian", "gumbel": "Gumbel"}
PROPER_NAMES |= {"student-t": "Student-t", "erdos-renyi": "Erdős–Rényi"}


def labelled(plan: Plan, figure: str) -> dict[str, Any]:
    """Return a figure's spec with its words and styles: all that drawing needs."""
    spec = plan.figures[figure]
    datasets = [plan.datasets[name] for name in spec["datasets"]]
    own = [m for m in plan.own_methods(spec["experiment"]) if m in spec["methods"]]
    # In these kinds the first method is the subject or the reference, as the config chose.
    first = [] if spec["kind"] in ("lead", "differences") else own
    styles = {m: _style(plan, m, m in own) for m in dict.fromkeys([*first, *spec["methods"]])}
    sentences = [
        spec["caption"] if spec["caption"].endswith((".", "?", "!")) else f"{spec['caption']}.",
        *([_on_curves(spec, styles)] if spec["kind"] == "curves" else []),
        f"{_replicates(datasets, range(*spec['seeds']))}.",
    ]
    return spec | {
        "caption": " ".join(sentences),
        "methods": styles,
        "sources": {d.settings["source"]: d.source.label for d in datasets if d.source.is_real},
        "titles": {d.name: _title(d, datasets) for d in datasets},
    }


def _on_curves(spec: dict[str, Any], styles: dict[str, Any]) -> str:
    statistic = f"{spec.get('statistic', 'median').capitalize()}s"
    if len(styles) <= MAX_EQUAL_CURVES:
        return f"{statistic}, with 95% confidence bands."
    first = next(iter(styles.values()))["label"]
    band = f"the 95% confidence band of {first}"
    return f"{statistic}, with {band}. Its nearest rivals have solid lines."


def _style(plan: Plan, method: str, is_own: bool) -> dict[str, Any]:
    """Return a label, and the place in the palette that the method has in every figure."""
    label = METHODS[method].label if method in METHODS else method
    place = list(dict.fromkeys([*METHODS, *plan.config["methods"], method])).index(method)
    if is_own:
        own = [
            m
            for m in plan.config["methods"]
            if plan.methods.is_users(m) or m in plan.methods.joining()
        ]
        place = -1 - own.index(method)
    built_in = plan.methods.built_in(method)
    if built_in and not METHODS[built_in].seeded:
        label += " (unseeded)"
    return {
        "label": plan.methods.entry(method).get("label", label),
        "place": place,
        "joined": is_own,
        "rival": not (built_in or "").startswith("losam"),
    }


def _replicates(datasets: list[Dataset], seeds: range) -> str:
    """Return what a figure's scores are repeated over, such as "30 subsamples"."""
    span = f"{seeds[0]} to {seeds[-1]}"
    if not all(d.source.is_real for d in datasets):
        return f"{counted(len(seeds), 'seed')} ({span})"
    if (unit := datasets[0].source.unit) and all(d.source.unit == unit for d in datasets):
        return counted(len(seeds), unit[1])
    return f"{counted(len(seeds), 'subsample')} (numbers {span})"


def _title(dataset: Dataset, among: list[Dataset]) -> str:
    """Return the settings that tell a data set from the others, in words."""
    kin = [d for d in among if d.settings["source"] == dataset.settings["source"]]
    words = [dataset.source.label] if len(kin) < len(among) or len(kin) == 1 else []
    for key, value in dataset.settings.items():
        counts = Counter(d.settings.get(key) for d in kin)
        is_usual = counts[value] > max(1, len(kin) / 2)
        if len(counts) == 1 or key == "standardise":
            continue
        if isinstance(value, str):
            words.append(PROPER_NAMES.get(value, value) + (" noise" if key == "noise" else ""))
        elif key == "n" or not is_usual:
            words.append(f"{SYMBOLS.get(key, key)} = {value}")
    words = words or [dataset.source.label]
    return ", ".join(words if dataset.recipe["standardised"] else [*words, "unstandardised"])
