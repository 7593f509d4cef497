"""What a run tells the console that started it, as lines of JSON in a file."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

VARIABLE = "LOSAM_EVENTS"  # the file's path; unset under plain Snakemake


def send(**event: Any) -> None:
    """Append an event, if a console is listening."""
    if (path := os.environ.get(VARIABLE)) and Path(path).exists():  # not so on a cluster's node
        with Path(path).open("a", encoding="utf-8") as file:
            file.write(json.dumps(event) + "\n")


def received(file: TextIO) -> Iterator[dict[str, Any]]:
    """Yield the whole events that were appended since the last call."""
    while True:
        start = file.tell()
        if not (line := file.readline()).endswith("\n"):
            file.seek(start)
            return
        yield json.loads(line)
