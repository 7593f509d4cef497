"""From an experiment's grid to its data sets, each with a name that says what it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any
from zlib import crc32

from losam.base.messages import require_choice, unknown
from losam.evaluation.datasets.registry import (
    PAPER_DEFAULTS,
    RAW,
    SOURCES,
    Source,
    users_simulator,
    users_table,
)
from losam.evaluation.plan.digest import files_digest, function_digest

Settings = dict[str, Any]
MAX_CELLS = 10**8  # of a simulated data set, which is then 800 MB


@dataclass(frozen=True)
class Dataset:
    """One data set: a source with a value for each of its settings."""

    name: str
    source: Source
    settings: Settings  # as columns of runs.csv, with the source's name
    recipe: dict[str, Any]  # the keywords of `stages.data.draw`

    @property
    def size(self) -> tuple[int, int]:
        """Return the numbers of rows and columns, or a guess where only the data will tell."""
        n, d = self.settings.get("n"), self.settings.get("d")
        usual_rows = 5000 if self.source.is_real else 1000
        return (
            n if isinstance(n, int) else usual_rows,
            d if isinstance(d, int) else self.source.variables,
        )

    @property
    def module(self) -> str:
        """The module whose function draws its samples."""
        return str(self.recipe["function"].partition(":")[0])

    @property
    def users_code(self) -> list[str]:
        """A digest of each file of the user's own that its samples depend on."""
        function = self.source.arguments.get("function")
        return [
            *files_digest(self.source.files),
            *([function_digest(function)] if function else []),
        ]

    @property
    def definition(self) -> dict[str, Any]:
        """Everything that decides its samples, as `record.json` stores it."""
        if self.source in SOURCES.values():
            return {}  # its name says it all
        return {"recipe": self.recipe, "code": self.users_code}


def expand(data: Settings | list[Settings], config: dict[str, Any]) -> Iterator[Dataset]:
    """Yield every combination of the values in a grid, or in each of a list of grids."""
    for grid in data if isinstance(data, list) else [data]:
        axes = [value if isinstance(value, list) else [value] for value in grid.values()]
        for values in product(*axes):
            chosen = dict(zip(grid, values, strict=True))
            yield _dataset(chosen.pop("source", "scripts"), chosen, config)


def _dataset(source_name: str, chosen: Settings, config: dict[str, Any]) -> Dataset:
    simulators, tables = config.get("simulators", {}), config.get("datasets", {})
    require_choice("source", source_name, [*SOURCES, *tables, *simulators])
    if is_users := source_name in simulators:
        source = users_simulator(source_name, simulators[source_name])
    elif source_name in tables:
        source = users_table(source_name, tables[source_name])
    else:
        source = SOURCES[source_name]

    # These two act on what the source returns, unless it has a setting of that name itself.
    standardised = True if "standardise" in source.defaults else chosen.pop("standardise", True)
    digits = None if is_users or source.is_real else chosen.pop("digits", None)
    if not isinstance(standardised, bool):
        raise ValueError(f"`standardise` is true or false, not {standardised!r}")
    _check(source_name, source, chosen, is_users)

    settings = {**source.defaults, **chosen}
    if is_users:
        name = _users_name(source_name, settings)
    elif source.is_real:
        name = source_name + ("" if settings == source.defaults else f"-n{settings['n']}")
    else:
        name = _simulated_name(source_name, source, settings)
    recipe = {
        # A rounded or unstandardised data set has its original's draws, seed by seed.
        "stream": name.partition("-digits")[0],
        "function": f"losam.evaluation.datasets.{source.function}",
        "arguments": {**source.arguments, **({"settings": settings} if is_users else settings)},
        "numbered": source.unit is not None,
        "standardised": standardised,
        "digits": digits,
    }
    columns = {"source": source_name, **settings, **({"digits": digits} if digits else {})}
    columns.setdefault("standardise", standardised)
    name += (f"-digits{digits}" if digits else "") + ("" if standardised else RAW)
    return Dataset(name, source, columns, recipe)


def _check(name: str, source: Source, chosen: Settings, is_users: bool) -> None:
    """Raise unless the source has these settings, and can be drawn with these values."""
    if strangers := chosen.keys() - source.defaults.keys():
        if is_users:
            raise unknown(f"setting of {name}", min(strangers), source.defaults)
        raise ValueError(f"`{min(strangers)}` does not apply to the source {name!r}")
    if is_users:
        return
    settings = {**source.defaults, **chosen}
    for key, choices in source.choices.items():
        require_choice(f"{key} of the {name} simulator", settings[key], choices)
    n = settings["n"]
    if source.max_rows and n > source.max_rows:
        raise ValueError(f"n is {n:,}, but {name} has only {source.max_rows:,} rows")
    if source.is_real:
        return
    d = settings["d"]
    if n < d + 2:
        raise ValueError(f"n = {n} is too few rows for d = {d}")
    if n * d > MAX_CELLS:
        raise ValueError(
            f"n x d is {n * d:,}, over the limit of {MAX_CELLS:,} values in a data set"
        )
    if chosen.get("density", 0) > (d - 1) / 2:
        raise ValueError(
            f"a graph of {d} variables cannot have a density of {chosen['density']:g}: the complete"
            f" one has {(d - 1) / 2:g} edges for each variable"
        )


def _simulated_name(name: str, source: Source, s: Settings) -> str:
    omitted = [*PAPER_DEFAULTS, *(key for key in source.unnamed if s[key] == source.defaults[key])]
    own = [str(value) for key, value in s.items() if key not in omitted]
    shared = f"{name}-d{s['d']}-n{s['n']}-k{s['density']:g}-p{s['linear']:g}-{s['noise']}"
    return "-".join([shared, *own])


def _users_name(source: str, settings: Settings) -> str:
    exact = "-".join([source, *(f"{key}{settings[key]}" for key in sorted(settings))])
    name = re.sub(r"[^\w.+-]", "_", exact, flags=re.ASCII)[:120]
    return name if name == exact else f"{name}-{crc32(exact.encode()):08x}"
