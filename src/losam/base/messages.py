"""Errors that are worded alike everywhere."""

import shlex
from collections.abc import Collection, Iterable
from contextvars import ContextVar
from difflib import get_close_matches
from importlib import import_module
from typing import Any

INSTALLS = {
    "causallearn": "causal-learn",
    "dagma": "--no-deps dagma",
    "lingam": "lingam==1.12.2",
    "npeet_plus": "npeet-plus",
    "sklearn": "scikit-learn",
}
on_command_line = ContextVar("on_command_line", default=False)


def option(name: str, value: Any = ...) -> str:
    """An option as this user would write it: a flag of the command, or a keyword in Python."""
    if not on_command_line.get():
        return name if value is ... else f"{name}={value!r}"
    flag = "--" + name.replace("_", "-")
    if value is ... or value is True:
        return flag
    words = [shlex.quote(str(item)) for item in (value if isinstance(value, list) else [value])]
    return " ".join(flag + ("=" if word.startswith("-") else " ") + word for word in words)


def listing(items: Iterable[Any], separator: str = ", ", most: int = 8) -> str:
    """The first `most` items as text, and a count of the rest."""
    items = list(map(str, items))
    if len(items) > most:
        items[most:] = [f"and {len(items) - most} more"]
    return separator.join(items)


def counted(count: int, noun: str) -> str:
    """A number with its noun, as in "1 row" and "1,200 rows"."""
    return f"{count:,} {plural(noun, count)}"


def plural(noun: str, count: int) -> str:
    """The noun, with an s unless there is one."""
    return noun if count == 1 else f"{noun}s"


def unknown(kind: str, given: object, valid: Iterable[object]) -> ValueError:
    """Names what is wrong, the nearest valid choice, and (if they are few) all of them."""
    choices = sorted(map(str, valid))
    message = f"unknown {kind} {given!r}"
    containing = [choice for choice in choices if str(given).lower() in choice.lower()]
    if nearest := get_close_matches(str(given), containing or choices, n=1, cutoff=0):
        message += f"; did you mean {nearest[0]!r}?"
    if 1 < len(choices) <= 25:
        message += f" Choose from: {', '.join(choices)}"
    return ValueError(message)


def require_choice(kind: str, given: object, valid: Collection[str]) -> None:
    """Raise `unknown` unless `given` is one of the valid names."""
    if not isinstance(given, str) or given not in valid:
        raise unknown(kind, given, valid)


def optional(module: str) -> Any:
    """Import a module on first use, saying how to get it if the light install lacks it."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        advice = f"pip install {INSTALLS.get(package, package)}"
        raise ImportError(f"{error.name} is not installed: {advice}") from error
