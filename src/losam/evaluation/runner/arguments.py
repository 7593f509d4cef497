"""The arguments of a make target and its user's own, as one command line for Snakemake."""

from pathlib import Path

from losam.base.files import decoded
from losam.evaluation.plan.config_text import read_yaml

LISTS = {"--config": "--config", "-C": "--config"}
LISTS |= {"--configfile": "--configfile", "--configfiles": "--configfile"}


def merged(arguments: list[str], aside: Path) -> list[str]:
    """Return the arguments with every `--config` in one list, and every `--configfile` in another.

    Snakemake keeps only the last of each. In one list, later values win key by key. A config file
    that is not plain UTF-8 is replaced by a copy in `aside`.
    """
    others: list[str] = []
    lists: dict[str, list[str]] = {"--configfile": [], "--config": []}
    current = others
    for word in arguments:
        flag, _, value = word.partition("=")
        if flag in LISTS:
            current = lists[LISTS[flag]]
            current += [value] if value else []
            continue
        if word == "--":  # ends a list, so that a target may follow
            current = others
            continue
        if word.startswith("-") or (current is lists["--config"] and "=" not in word):
            current = others
        current.append(word)
    files = enumerate(lists["--configfile"])
    lists["--configfile"] = [_readable(Path(name), aside / f"{k}.yaml") for k, name in files]
    return others + [word for flag, words in lists.items() if words for word in (flag, *words)]


def _readable(path: Path, copy: Path) -> str:
    """Return the path of a config that Snakemake can read. Raise, with the line, on a fault."""
    if not path.is_file():
        raise ValueError(f"no such file: {path}")
    if not isinstance(read_yaml(path), dict):
        raise ValueError(f"{path} holds no keys, such as `methods:`")
    content = path.read_bytes()
    if (as_utf_8 := decoded(content).encode()) == content:
        return str(path)
    copy.write_bytes(as_utf_8)
    return str(copy)
