"""A method's `sweep` stands for one method for each combination of the listed parameter values."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

from losam.methods.registry import METHODS

Entry = dict[str, Any]


def with_sweeps_expanded(config: dict[str, Any]) -> dict[str, Any]:
    """Return the config with each swept method replaced by its variants, wherever it is listed."""
    variants = {
        name: list(_variants(name, entry))
        for name, entry in config["methods"].items()
        if "sweep" in entry
    }
    methods: dict[str, Entry] = {}
    for name, entry in config["methods"].items():
        for variant, its_entry in variants.get(name, [(name, entry)]):
            if variant in methods:
                raise ValueError(f"two methods would be named {variant!r}")
            methods[variant] = its_entry

    def listing(entry: Entry) -> Entry:
        if "methods" not in entry:
            return entry
        listed = [variants.get(name, [(name, {})]) for name in entry["methods"]]
        return entry | {"methods": [variant for group in listed for variant, _ in group]}

    experiments = {name: listing(entry) for name, entry in config["experiments"].items()}
    for name, entry in experiments.items():
        if "figures" in entry:
            figures = {figure: listing(spec) for figure, spec in entry["figures"].items()}
            experiments[name] = entry | {"figures": figures}
    return config | {"methods": methods, "experiments": experiments}


def _variants(name: str, entry: Entry) -> Iterator[tuple[str, Entry]]:
    """Yield each variant's name, such as `mine-alpha0.05`, and its entry."""
    shared = {key: value for key, value in entry.items() if key != "sweep"}
    if twice := entry["sweep"].keys() & entry.get("params", {}).keys():
        raise ValueError(f"{name} has {min(twice)!r} in both `params` and `sweep`")
    if name in METHODS and not entry.keys() & {"method", "order", "function", "command"}:
        shared["method"] = name
    label = entry.get("label", METHODS[name].label if name in METHODS else name)
    for values in product(*entry["sweep"].values()):
        chosen = dict(zip(entry["sweep"], values, strict=True))
        ending = "-".join(f"{key}{value}" for key, value in chosen.items())
        described = ", ".join(f"{key} = {value}" for key, value in chosen.items())
        yield (
            f"{name}-" + re.sub(r"[^\w.+-]", "_", ending, flags=re.ASCII),
            shared
            | {"params": entry.get("params", {}) | chosen, "label": f"{label} ({described})"},
        )
