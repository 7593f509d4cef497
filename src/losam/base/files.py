"""Reading text, and writing files safely."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class DamagedFileError(Exception):
    """A file of the workflow's own that cannot be what its job wrote."""

    def __init__(self, path: Path, problem: object) -> None:
        super().__init__(f"{path} is damaged ({problem}). Delete it, and run the command again")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A temporary path, which replaces `path` only if the block ends without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, so that the file is either whole or absent."""
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def decoded(content: bytes) -> str:
    """Return the text of UTF-8, UTF-16 with a byte order mark, or Windows-1252."""
    from ftfy import guess_bytes  # it takes a tenth of a second to import

    return guess_bytes(content)[0].removeprefix("\ufeff")
