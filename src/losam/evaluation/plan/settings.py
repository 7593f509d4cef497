"""From an experiment's grid to its data sets, each with a name that says what it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any
from zlib import crc32

from losam.base.messages import unknown
from losam.evaluation.datasets.names import RAW
from losam.evaluation.plan.config import BUILT_IN_DATA, MORE_DATA, SIMULATORS, Config

PAPER_DEFAULTS: Config = {"d": 10, "n": 1000, "density": 1, "linear": 0.5, "noise": "uniform"}
FAMILY_DEFAULTS: Config = {"mechanism": "gp", "graph": "erdos-renyi", "violation": "none"}
MEASURED_DEFAULTS: Config = {"kind": "mix", "density": 1.5, "noise": "varied"}
OWN_DEFAULTS = {"families": FAMILY_DEFAULTS, "measured": MEASURED_DEFAULTS}
PAPER_NOISES = ("uniform", "laplace", "gaussian")
NOISES: dict[str, tuple[str, ...]] = {"families": (*PAPER_NOISES, "skewed", "heavy")}
NOISES["measured"] = (*NOISES["families"], "varied")


@dataclass(frozen=True)
class Dataset:
    """One data set: its name, its settings as columns of `runs.csv`, and how to draw it."""

    name: str
    settings: dict[str, Any]  # the source, and its arguments
    recipe: dict[str, Any]  # where a real table or a user's simulator is; empty for our simulators
    standardised: bool = True

    @property
    def columns(self) -> dict[str, Any]:
        """What `runs.csv` says of it. A simulator's own `standardise` setting comes first."""
        return self.settings | {"standardise": self.settings.get("standardise", self.standardised)}


def expand(data: Config | list[Config], config: Config) -> Iterator[Dataset]:
    """Every combination of the values in a grid, or in each of a list of grids."""
    for grid in data if isinstance(data, list) else [data]:
        axes = [value if isinstance(value, list) else [value] for value in grid.values()]
        for values in product(*axes):
            chosen = {"source": "scripts", **dict(zip(grid, values, strict=True))}
            yield _dataset(chosen, config)


def _dataset(chosen: Config, config: Config) -> Dataset:
    simulator = config.get("simulators", {}).get(chosen["source"])
    is_simulators_own = simulator and "standardise" in simulator.get("settings", {})
    standardised = True if is_simulators_own else chosen.pop("standardise", True)
    if not isinstance(standardised, bool):
        raise ValueError(f"`standardise` is true or false, not {standardised!r}")
    if simulator:
        dataset = _own(chosen, simulator)
    elif chosen["source"] in SIMULATORS and chosen["source"] not in config["datasets"]:
        dataset = _simulated(chosen)
    else:
        dataset = _real(chosen, config)
    if standardised:
        return dataset
    return replace(dataset, name=dataset.name + RAW, standardised=False)


def real_sources(config: Config) -> Config:
    """The real data sets by name: those built in, and the config's own."""
    return BUILT_IN_DATA | MORE_DATA | config["datasets"]


def _own(chosen: Config, entry: Config) -> Dataset:
    defaults = entry.get("settings", {})
    if strangers := chosen.keys() - {"source", *defaults}:
        raise unknown(f"setting of {chosen['source']}", min(strangers), defaults)
    settings = defaults | chosen
    exact = "-".join([chosen["source"], *(f"{key}{settings[key]}" for key in sorted(defaults))])
    name = re.sub(r"[^\w.+-]", "_", exact, flags=re.ASCII)[:120]
    if name != exact:
        name += f"-{crc32(exact.encode()):08x}"
    return Dataset(
        name, settings, {key: entry[key] for key in ("function", "sources") if key in entry}
    )


def _simulated(chosen: Config) -> Dataset:
    source = chosen["source"]
    defaults = PAPER_DEFAULTS | OWN_DEFAULTS.get(source, {})
    _require_only(chosen, [*defaults, "digits"])
    s = defaults | chosen
    noises = NOISES.get(source, PAPER_NOISES)
    if s["noise"] not in noises:
        raise unknown(f"noise of the {source} simulator", s["noise"], noises)
    if s["n"] < s["d"] + 2:
        raise ValueError(f"n = {s['n']} is too few rows for d = {s['d']}")
    name = f"{source}-d{s['d']}-n{s['n']}-k{s['density']:g}-p{s['linear']:g}-{s['noise']}"
    if source == "families":
        name += f"-{s['mechanism']}-{s['graph']}-{s['violation']}"
    if source == "measured":
        name += f"-{s['kind']}"
    return Dataset(name + (f"-digits{s['digits']}" if "digits" in s else ""), s, {})


def _real(chosen: Config, config: Config) -> Dataset:
    source = chosen["source"]
    known = real_sources(config)
    if source not in known:
        raise unknown("source", source, [*SIMULATORS, *known, *config.get("simulators", {})])
    _require_only(chosen, ["n"])
    recipe = {key: value for key, value in known[source].items() if key not in ("n", "label")}
    n = chosen.get("n", known[source].get("n"))
    name = source if n == known[source].get("n") else f"{source}-n{n}"
    return Dataset(name, {"source": source, "n": n}, recipe)


def _require_only(chosen: Config, valid: list[str]) -> None:
    if strangers := chosen.keys() - {"source", *valid}:
        raise ValueError(f"`{min(strangers)}` does not apply to the source {chosen['source']!r}")


def size_of(dataset: Dataset) -> tuple[int, int]:
    """Its rows and columns, or a guess where only the data will tell."""
    n, d = dataset.settings.get("n"), dataset.settings.get("d")
    if dataset.recipe.keys() & {"tunnel", "syntren"}:
        usual = 20
    elif "pairs" in dataset.recipe:
        usual = 2
    else:
        usual = 10
    return n if isinstance(n, int) else 1000, d if isinstance(d, int) else usual
