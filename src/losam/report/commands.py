"""A run's options as the words of a command, and as the keywords of a call."""

import os
import shlex
from collections.abc import Mapping
from dataclasses import asdict
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from losam.report.html import copyable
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


def command(verb: str, file: str | None, keywords: Mapping[str, Any]) -> str:
    """Return the shell command."""
    path = f"./{file}" if file and file.startswith("-") and file != "-" else file
    words = ["losam", verb, path or "table.csv"]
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


class Rerun(NamedTuple):
    """Where a saved page's commands read and write, with no folder above the input's name.

    They are run in the folder that holds the input. A table that came from no file has no command.
    """

    file: str | None
    output: Path
    is_same_folder: bool  # the output is where the page is

    @classmethod
    def of(cls, file: str | None, folder: Path) -> "Rerun":
        """Return it for the input as it was typed, and the folder that the page is saved in."""
        name = Path(folder.resolve().name)
        if not file or file == "-":
            return cls(None, name, False)
        home, folder = Path(file).absolute().parent.resolve(), folder.resolve()
        if (
            folder.is_relative_to(home)
            or home.is_relative_to(folder)
            or home.is_relative_to(folder.parent)
        ):
            return cls(Path(file).name, Path(os.path.relpath(folder, home)), True)
        return cls(Path(file).name, name, False)

    @property
    def instruction(self) -> str:
        """The sentence before the command."""
        then = (
            "reload this page"
            if self.is_same_folder
            else f"open {self.output / 'report.html'} there"
        )
        return f"Run this in the folder that holds {self.file}, and then {then}:"

    def command(self, verb: str, keywords: Mapping[str, Any], within: str = "") -> str:
        """Return the command that writes to the output, or to a folder `within` it."""
        written = {"output": self.output / within} | (
            {"overwrite": True} if self.is_same_folder else {}
        )
        return command(verb, self.file, {**keywords, **written}) if self.file else ""

    def blocks(self) -> list[str]:
        """Return the page's blocks for the command and the call, which its script fills in."""
        call = copyable("python", what="the call")
        if not self.file:
            return ["<p>Run this in Python, on the same table:</p>", call]
        return [
            f"<p>{escape(self.instruction)}</p>",
            copyable("command"),
            "<p>Or in Python:</p>",
            call,
        ]


def without_folders(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings as they are saved, with only the name of the input."""
    file = settings.get("file")
    return {**settings, "file": file and Path(file).name}
