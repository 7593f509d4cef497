"""Read and check a config. Every fault is refused by name before any job starts."""

import re
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from losam.base.messages import unknown
from losam.evaluation.datasets.registry import DOWNLOADS
from losam.evaluation.metrics.columns import COLUMNS, SETTINGS
from losam.evaluation.plan.config_text import read_yaml, with_numbers
from losam.evaluation.plan.sweeps import with_sweeps_expanded
from losam.methods.pruning.registry import RULES
from losam.methods.registry import METHODS, lookup

Config = dict[str, Any]
# The first release's sources. A config's own data set or simulator may take any later one's name.
TAKEN = {"scripts", "printed", "families", "sachs", "sachs-observational"}
TRUE_ORDER = "true-order"  # in place of a method, for judging edge rules
PUBLISHED = {"scores", "join", "update"}  # the keys that name a runs.csv
# Free for a user's simulator to have as settings before they were columns of runs.csv.
ONCE_FREE = {"kind", "weight", "arrows", "treatment_arrows", "false_links", "standardise"}
RESERVED_SETTINGS = {*COLUMNS, "failed"} - {*SETTINGS[1:-1]} - ONCE_FREE  # which it may not have
KINDS_OF_METHOD = ("method", "order", "function", "command")


class ConfigError(ValueError):
    """A fault in the config, with the key at which it lies."""

    def __init__(self, where: str, problem: object) -> None:
        super().__init__(f"config{' at ' + where if where else ''}: {problem}")


def load_config(given: Mapping[str, Any], root: Path, files: Sequence[Path] = ()) -> Config:
    """Return the checked config with defaults filled in. `given` was read from `files`."""
    try:
        config = with_numbers(dict(given), [read_yaml(path) for path in files])
    except ValueError as error:
        raise ConfigError("", error) from None
    if "join" in config and isinstance(own := config.get("experiments", {}), dict):
        wanted = [k for k, e in own.items() if not (isinstance(e, dict) and e.get("on_request"))]
        config.setdefault("requested", wanted)
    if _amends(config, paper := paper_config(root)):
        if isinstance(seeds := config.get("seeds"), int) and seeds < paper["seeds"]:
            paper["requested"] = []  # so few seeds test no claim, and leave nothing to confirm
            paper["theorems"]["seeds"] = seeds
        config = _merged(paper, config)
    for key in PUBLISHED & config.keys():  # under --directory, it is still in the checkout
        if (
            isinstance(path := config[key], str)
            and not Path(path).exists()
            and (root / path).exists()
        ):
            config[key] = str(root / path)
    schema = deepcopy(_parsed_once(root / "workflow/schemas/config.schema.yaml"))
    schema["properties"] |= {key: {"type": "string"} for key in DOWNLOADS}  # for local copies
    _allow_own_settings(schema, config)
    if errors := list(Draft202012Validator(schema).iter_errors(config)):
        first = min(errors, key=_misspelling_first)
        raise ConfigError(".".join(map(str, first.absolute_path)), _explained(first))
    rules = schema["properties"]
    config = {key: rule["default"] for key, rule in rules.items() if "default" in rule} | config
    try:
        expanded = with_sweeps_expanded(config)
    except ValueError as error:
        raise ConfigError("methods", error) from None
    if fault := next(_faults(expanded), None):
        raise ConfigError(*fault)
    return config


def paper_config(root: Path) -> Config:
    """Return the paper's config as it is written, in a copy that may be changed."""
    return deepcopy(_parsed_once(root / "config/paper.yaml"))


_parsed_once = cache(read_yaml)


def _amends(config: Config, paper: Config) -> bool:
    """Return whether a config adds to the paper's. It does unless it is complete without it."""
    if "experiments" not in config or "format" not in config:
        return True

    def entries(key: str) -> dict[str, Config]:  # the schema has not been checked yet
        found = config.get(key)
        items = found.items() if isinstance(found, dict) else ()
        return {name: entry for name, entry in items if isinstance(entry, dict)}

    lists = [entry.get("experiments") for entry in entries("methods").values()]
    lists += [entry.get("include") for entry in entries("experiments").values()]
    named = {str(name) for names in lists if isinstance(names, list) for name in names}
    defined = {name for name, entry in entries("experiments").items() if "methods" in entry}
    return (
        not paper["experiments"]
        .keys()
        .isdisjoint((named | entries("experiments").keys()) - defined)
    )


def _allow_own_settings(schema: Config, config: Config) -> None:
    """A user's simulator brings its own settings, and its own values for any that share a name."""
    simulators = config.get("simulators")
    entries = simulators.values() if isinstance(simulators, dict) else ()
    settings = [
        key
        for e in entries
        if isinstance(e, dict) and isinstance(e.get("settings"), dict)
        for key in e["settings"]
    ]
    if settings and isinstance(simulators, dict):
        rules = schema["$defs"]
        rules["setting"]["enum"] += settings
        rules["selection"] = rules["grid"] | {
            "properties": rules["grid"]["properties"] | dict.fromkeys(settings, True)
        }
        names = {"enum": list(simulators)}
        from_users_simulator = {
            "required": ["source"],
            "properties": {"source": {"anyOf": [names, {"type": "array", "items": names}]}},
        }
        rules["grid"] = {"type": "object", "if": from_users_simulator, "else": rules["grid"]}


def _merged(base: Any, amendment: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(amendment, dict)):
        return amendment
    return base | {key: _merged(base.get(key), value) for key, value in amendment.items()}


def _misspelling_first(error: ValidationError) -> bool:
    """A misspelt key also shows as a missing one, which is the less helpful message."""
    return error.validator != "additionalProperties"


def _explained(error: Any) -> object:
    if error.validator == "additionalProperties":
        valid = error.schema["properties"]
        return unknown("key", next(key for key in error.instance if key not in valid), valid)
    if error.validator == "enum":
        return unknown("value", error.instance, error.validator_value)
    if error.validator == "maximum" and "description" in error.schema:
        limit = f"{error.validator_value:,} {error.schema['description']}"
        return f"{error.instance:,} is over the limit of {limit}"
    if error.validator in ("pattern", "not", "const"):
        return f"{error.instance!r} is not allowed: {error.schema['description']}"
    return error.message


def _faults(config: Config) -> Iterator[tuple[str, object]]:
    """What a schema cannot see: names that refer to nothing, and files that are missing."""
    methods = {*METHODS, *config["methods"], TRUE_ORDER}
    experiments = list(config["experiments"])
    for name, entry in config["methods"].items():
        yield from ((f"methods.{name}", fault) for fault in _method_faults(name, entry, config))
    for name, entry in config["datasets"].items():
        if name in TAKEN:
            yield f"datasets.{name}", "this name is built in"
        yield from ((f"datasets.{name}", f) for f in _missing([entry["table"], entry["truth"]]))
    for name, entry in config.get("simulators", {}).items():
        if name in {*TAKEN, *config["datasets"]}:
            yield f"simulators.{name}", "this name is built in, or is a data set's"
        yield from (
            (f"simulators.{name}", f)
            for f in _missing([*_file_of(entry), *entry.get("sources", [])])
        )
        for key in entry.get("settings", {}).keys() & RESERVED_SETTINGS:
            yield (
                f"simulators.{name}.settings",
                f"{key!r} is a column of runs.csv: choose another name",
            )
    for where, entry in [
        ("edges", config),
        *((f"methods.{m}.edges", e) for m, e in config["methods"].items()),
    ]:
        if entry.get("edges", "cam") not in RULES:
            yield where, unknown("value", entry["edges"], RULES)
    for name in set(config.get("requested", [])) - set(experiments):
        yield "requested", unknown("experiment", name, experiments)
    has_work = config.get("requested") or any(
        "experiments" in e for e in config["methods"].values()
    )
    if "join" in config and ("scores" in config or not has_work):
        yield (
            "join",
            "needs an experiment, or a method that names its `experiments`, and no `scores`",
        )
    if "update" in config and len(PUBLISHED & config.keys()) > 1:
        yield "update", "cannot go with `scores` or `join`"
    for k, (name, entry) in enumerate(config["experiments"].items()):
        for method in entry["methods"]:
            if method not in methods:
                yield f"experiments.{name}.methods", unknown("method", method, methods)
        for other in entry.get("include", []):
            if other not in experiments[:k]:
                fault = unknown("earlier experiment", other, experiments[:k])
                yield f"experiments.{name}.include", fault
        if "data" not in entry and "include" not in entry:
            yield f"experiments.{name}", "needs `data` or `include`"
    for key in PUBLISHED & config.keys():
        yield from ((key, fault) for fault in _missing([config[key]]))


def _method_faults(name: str, entry: Config, config: Config) -> Iterator[object]:
    kinds = [kind for kind in KINDS_OF_METHOD if kind in entry]
    if len(kinds) > 1 or (not kinds and name not in METHODS):
        yield f"needs exactly one of {', '.join(KINDS_OF_METHOD)}"
    for experiment in entry.get("experiments", []):
        if experiment not in config["experiments"]:
            yield unknown("experiment", experiment, config["experiments"])
    yield from _missing(entry.get("sources", []))
    params = entry.get("params", {})
    if "order" in entry:
        owners = sorted({*METHODS, *config["methods"], TRUE_ORDER} - {name})
        owners = [m for m in owners if "order" not in config["methods"].get(m, {})]
        if entry["order"] not in owners:
            yield unknown("method", entry["order"], owners)
        if params:
            yield f"`params` belong to {entry['order']!r}, whose orders this entry reuses"
    elif "function" in entry:
        yield from _missing(_file_of(entry))
    elif "command" in entry:
        valid = {"data", "order", "graph", "seed", *params}
        for placeholder in re.findall(r"\{(\w+)\}", " ".join(map(str, entry["command"]))):
            if placeholder not in valid:
                yield unknown("placeholder", placeholder, valid)
    elif entry.get("method", name) not in METHODS:
        yield unknown("method", entry["method"], METHODS)
    else:
        yield from _parameter_faults(entry.get("method", name), params)


def _parameter_faults(method: str, params: Config) -> Iterator[object]:
    choices: dict[str, list[Any]] = {
        "backend": ["compiled", "lingam" if method in ("resit", "direct-lingam") else "libraries"],
        "regressor": ["compiled", "scikit-learn"],
        "independence_test": ["compiled", "causal-learn"],
        "mutual_information": ["compiled", "npeet"],
        "marginal_test": ["kci", "hsic"],
        "roots": ["truth"],
        "form": ["plain", "clime"],
        "residue": [True, False],
    }
    for key, value in params.items():
        if key not in lookup(method).settings:
            yield unknown(f"parameter of {method}", key, lookup(method).settings)
        elif key == "alpha":
            if not (isinstance(value, float) and 0 < value < 1):
                yield f"alpha must be between 0 and 1, not {value!r}"
        elif key in ("time_limit", "epochs"):
            if not (isinstance(value, int | float) and value > 0):
                yield f"{key} must be a positive number, not {value!r}"
        elif key == "regressor" and isinstance(value, dict):
            if "class" not in value:
                yield "a regressor needs `class`, such as sklearn.kernel_ridge:KernelRidge"
        elif value not in choices[key]:
            yield unknown(key, value, choices[key])


def _file_of(entry: Config) -> list[str]:
    module = entry["function"].rpartition(":")[0]
    return [module] if module.endswith(".py") else []


def _missing(paths: list[str]) -> Iterator[str]:
    return (f"no such file: {path}" for path in paths if not Path(path).is_file())
