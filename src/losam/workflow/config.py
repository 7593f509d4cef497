"""Read and check a config. Every fault is refused by name before any job starts."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from losam.messages import unknown
from losam.ordering.registry import METHODS, lookup

Config = dict[str, Any]
SIMULATORS = ("scripts", "printed", "families", "measured")
BUILT_IN_DATA = {
    "sachs": {"sachs": "pooled", "n": 300, "label": "Sachs (pooled, 18 edges)"},
    "sachs-observational": {
        "sachs": "observational",
        "n": 300,
        "label": "Sachs (observational, 17 edges)",
    },
}
KINDS_OF_METHOD = ("method", "order", "function", "command")


class ConfigError(ValueError):
    def __init__(self, where: str, problem: object) -> None:
        super().__init__(f"config{' at ' + where if where else ''}: {problem}")


def load_config(given: Mapping[str, Any], root: Path) -> Config:
    """The checked config with defaults filled in. Without `experiments`, it amends the paper's."""
    config = dict(given)
    if "experiments" not in config:
        config = _merged(_read(root / "config/paper.yaml"), config)
    schema = _read(root / "workflow/schemas/config.schema.yaml")
    for error in sorted(Draft202012Validator(schema).iter_errors(config), key=_misspelling_first):
        raise ConfigError(".".join(map(str, error.absolute_path)), _explained(error))
    rules = schema["properties"]
    config = {key: rule["default"] for key, rule in rules.items() if "default" in rule} | config
    for where, problem in _faults(config):
        raise ConfigError(where, problem)
    return config


def _read(path: Path) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_text(encoding="utf-8"), loader)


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
    if error.validator in ("pattern", "not", "const"):
        return f"{error.instance!r} is not allowed: {error.schema['description']}"
    return error.message


def _faults(config: Config) -> Iterator[tuple[str, object]]:
    """What a schema cannot see: names that refer to nothing, and files that are missing."""
    methods = {*METHODS, *config["methods"]}
    experiments = list(config["experiments"])
    for name, entry in config["methods"].items():
        yield from ((f"methods.{name}", fault) for fault in _method_faults(name, entry, config))
    for name, entry in config["datasets"].items():
        if name in (*SIMULATORS, *BUILT_IN_DATA):
            yield f"datasets.{name}", "this name is built in"
        yield from ((f"datasets.{name}", f) for f in _missing([entry["table"], entry["truth"]]))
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
    if "scores" in config:
        yield from (("scores", fault) for fault in _missing([config["scores"]]))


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
        owners = sorted({*METHODS, *config["methods"]} - {name})
        owners = [m for m in owners if "order" not in config["methods"].get(m, {})]
        if entry["order"] not in owners:
            yield unknown("method", entry["order"], owners)
        if params:
            yield f"`params` belong to {entry['order']!r}, whose orders this entry reuses"
    elif "function" in entry:
        module = entry["function"].rpartition(":")[0]
        yield from _missing([module] if module.endswith(".py") else [])
    elif "command" in entry:
        valid = {"data", "order", "seed", *params}
        for placeholder in re.findall(r"\{(\w+)\}", " ".join(map(str, entry["command"]))):
            if placeholder not in valid:
                yield unknown("placeholder", placeholder, valid)
    elif entry.get("method", name) not in METHODS:
        yield unknown("method", entry["method"], METHODS)
    else:
        yield from _parameter_faults(entry.get("method", name), params)


def _parameter_faults(method: str, params: Config) -> Iterator[object]:
    choices = {
        "backend": ["compiled", "lingam"],
        "regressor": ["compiled", "scikit-learn"],
        "independence_test": ["compiled", "causal-learn"],
        "mutual_information": ["compiled", "npeet"],
    }
    for key, value in params.items():
        if key not in lookup(method).settings:
            yield unknown(f"parameter of {method}", key, lookup(method).settings)
        elif key == "alpha":
            if not (isinstance(value, float) and 0 < value < 1):
                yield f"alpha must be between 0 and 1, not {value!r}"
        elif key == "regressor" and isinstance(value, dict):
            if "class" not in value:
                yield "a regressor needs `class`, such as sklearn.kernel_ridge:KernelRidge"
        elif value not in choices[key]:
            yield unknown(key, value, choices[key])


def _missing(paths: list[str]) -> Iterator[str]:
    return (f"no such file: {path}" for path in paths if not Path(path).is_file())
