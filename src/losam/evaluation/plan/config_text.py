"""What YAML gets wrong in silence: a repeated key, and 1e-3, which it reads as text."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import yaml

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
SCIENTIFIC = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")
TEXT_KEYS = {"command", "label", "title", "caption", "paper", "sources", "table", "truth"}
WHOLE_KEYS = {"n", "d", "digits", "seeds", "first_seed", "batch", "epochs"}


def read_yaml(path: Path) -> Any:
    """The content of a YAML file."""
    return yaml.load(path.read_bytes(), LOADER)


def repeated_keys(path: Path) -> Iterator[str]:
    """A message for each key that a mapping in the file gives twice."""
    for node in _nodes(yaml.compose(path.read_bytes(), LOADER)):
        lines: dict[Any, int] = {}
        for key, _ in node.value if isinstance(node, yaml.MappingNode) else ():
            if str(key.value) in lines and key.value != "<<":
                yield (
                    f"{path} repeats the key {key.value!r}, on lines {lines[str(key.value)]} and"
                    f" {key.start_mark.line + 1}"
                )
            lines[str(key.value)] = key.start_mark.line + 1


def with_numbers(config: Any, files: Iterable[Path]) -> Any:
    """Text like 1e-3 as a number, unless a file has it in quotes or a command takes it."""
    nodes = (node for path in files for node in _nodes(yaml.compose(path.read_bytes(), LOADER)))
    quoted = {node.value for node in nodes if isinstance(node, yaml.ScalarNode) and node.style}

    def converted(value: Any, key: Any) -> Any:
        if isinstance(value, dict):
            return {
                k: v if k == "params" and "command" in value else converted(v, k)
                for k, v in value.items()
            }
        if isinstance(value, list):
            return [converted(item, key) for item in value]
        if (
            isinstance(value, str)
            and key not in TEXT_KEYS
            and value not in quoted
            and SCIENTIFIC.fullmatch(value)
        ):
            value = float(value)
        return (
            int(value)
            if key in WHOLE_KEYS and isinstance(value, float) and value.is_integer()
            else value
        )

    return converted(config, None)


def _nodes(root: Any) -> Iterator[Any]:
    waiting = [root]
    seen = set()
    while waiting:
        if id(node := waiting.pop()) not in seen:
            seen.add(id(node))
            yield node
            if isinstance(node, yaml.CollectionNode):
                waiting += [
                    part
                    for item in node.value
                    for part in (item if isinstance(item, tuple) else [item])
                ]
