"""A run's options as the words of a command, and as the keywords of a call."""

import shlex
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from losam.tables.options import ReadOptions

FLAGS = {"random_state": "seed", "required": "require", "forbidden": "forbid", "tiers": "tier"}


def given_keywords(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The reading options and the seed, where they are not the defaults."""
    defaults = asdict(ReadOptions())
    given = {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in settings["reading"].items()
        if value != defaults[key] and value != []
    }
    return given | ({"random_state": settings["seed"]} if settings["seed"] else {})


def given_knowledge(settings: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The parts of the prior knowledge that are not empty."""
    return {key: list(value) for key, value in (settings["knowledge"] or {}).items() if value}


def command(
    verb: str, file: str | None, keywords: Mapping[str, Any], folder: Path | None = None
) -> str:
    """The shell command. With a `folder`, it writes its page there again."""
    path = f"./{file}" if file and file.startswith("-") and file != "-" else file
    words = ["losam", verb, path or "table.csv"]
    if folder:
        keywords = {**keywords, "output": folder, "overwrite": True}
    for key, value in keywords.items():
        flag = "--" + FLAGS.get(key, key).replace("_", "-")
        for item in value if isinstance(value, list) else [value]:
            if key == "tiers":
                words.append(f"{flag}={','.join(map(str, item))}")
            elif isinstance(item, tuple | list):
                words += [flag, *map(str, item)]
            else:
                words.append(flag if item is True else f"{flag}={item}")
    return shlex.join(words)
