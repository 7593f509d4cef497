"""Fetch a file, or take a local copy of it, and keep it only if its checksum is right."""

import shutil
from hashlib import file_digest
from pathlib import Path
from urllib.request import urlopen

from losam.base.files import atomic


def run(inputs: list[Path], outputs: list[Path], source: str, md5: str, key: str) -> None:
    """Fetch a file, and check its MD5 sum."""
    remote = source.startswith(("http://", "https://"))
    with atomic(outputs[0]) as temporary:
        try:
            with (
                urlopen(source, timeout=60) if remote else Path(source).open("rb") as original,
                temporary.open("wb") as copy,
            ):
                shutil.copyfileobj(original, copy)
        except OSError as error:
            raise OSError(
                f"cannot get {source} ({error}). To use a local copy, set {key} to it"
            ) from None
        with temporary.open("rb") as file:
            if (found := file_digest(file, "md5").hexdigest()) != md5:
                raise ValueError(f"{source} has the MD5 checksum {found}, not {md5}")
