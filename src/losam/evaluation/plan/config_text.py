"""A config file as YAML 1.2 reads it.

Snakemake reads YAML 1.1, in which a repeated key silently wins and 1e-3 is text.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from losam.base.files import decoded

SCIENTIFIC = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")
TEXT_KEYS = {"command", "label", "title", "caption", "paper", "sources", "table", "truth"}
WHOLE_KEYS = {"n", "d", "digits", "seeds", "first_seed", "batch", "epochs"}


def read_yaml(path: Path) -> Any:
    """Return a YAML file's content. Raise a `ValueError` that names the line of any fault."""
    try:
        return YAML(typ="safe", pure=True).load(decoded(path.read_bytes()))
    except MarkedYAMLError as error:
        place = f"line {error.problem_mark.line + 1}"
        if error.context_mark and error.context_mark.line != error.problem_mark.line:
            place += f" ({error.context} from line {error.context_mark.line + 1})"
        raise ValueError(f"{path}, {place}: {error.problem}") from None
    except YAMLError as error:
        raise ValueError(f"{path}: {error}") from None


def with_numbers(config: Any, files: list[Any]) -> Any:
    """Return the config with text like 1e-3 as a number.

    It stays text if a command takes it, or if one of `files`, the files' contents, quotes it.
    """
    quoted = set(_texts(files))

    def converted(value: Any, key: Any) -> Any:
        if isinstance(value, dict):
            as_given = ("params", "sweep") if "command" in value else ()
            return {k: v if k in as_given else converted(v, k) for k, v in value.items()}
        if isinstance(value, list):
            return [converted(item, key) for item in value]
        is_text = key in TEXT_KEYS or not isinstance(value, str) or value in quoted
        if not is_text and SCIENTIFIC.fullmatch(value):
            value = float(value)
        is_whole = key in WHOLE_KEYS and isinstance(value, float) and value.is_integer()
        return int(value) if is_whole else value

    return converted(config, None)


def _texts(content: Any) -> Iterator[str]:
    if isinstance(content, dict | list):
        for item in content.values() if isinstance(content, dict) else content:
            yield from _texts(item)
    elif isinstance(content, str):
        yield content
