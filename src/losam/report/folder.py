"""The output folder: nothing in it is overwritten unasked, or left half-written.

Its record.json lists the files that a run wrote. A later run removes or replaces no other.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from losam.base.messages import option

RECORD = "record.json"
# Files that earlier releases wrote only if the record has a value under this key
OPTIONAL = {
    name: name
    for name in (
        "balance",
        "overlap",
        "groups",
        "periods",
        "risks",
        "contrasts",
        "confounded",
        "review",
    )
}
OPTIONAL |= {"stability": "subsamples"}


def require_writable(folder: Path, overwrite: bool, files: Sequence[str]) -> None:
    """Raise unless the `files` can be written. Asked before a fit too, so that none is lost."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise ValueError(f"cannot write to {folder}: {nearest} is not a writable folder")
    taken = [name for name in files if os.path.lexists(folder / name)]
    if taken and not overwrite:
        raise FileExistsError(
            f"{folder} already holds {', '.join(taken)}: choose another folder, or"
            f" {option('overwrite', True)}"
        )


def record_bytes(record: dict[str, Any], others: Sequence[str]) -> bytes:
    """Return record.json, with the names of the files of its run."""
    listed = record | {"files": sorted([RECORD, *others])}
    return (json.dumps(listed, indent=1, ensure_ascii=False, default=str) + "\n").encode()


def write_files(
    folder: Path, contents: Mapping[str, bytes], files: Sequence[str], source: str | None
) -> None:
    """Write the contents aside, and then move them into place.

    Any other of the `files` that an earlier run wrote is removed. `source` is the input's path.
    """
    earlier = _written_earlier(folder, files)
    present = [name for name in files if (folder / name).exists()]
    inputs = [
        name
        for name in present
        if source and Path(source).exists() and (folder / name).samefile(source)
    ]
    for name in contents:
        if name in inputs or (name in present and earlier and name not in earlier):
            what = "the input" if name in inputs else "not from the earlier run"
            raise FileExistsError(
                f"{folder / name} is {what}, so it is kept: choose another folder"
            )
    new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as aside:
            for name, content in contents.items():
                Path(aside, name).write_bytes(content)
            for name in contents:
                Path(aside, name).replace(folder / name)
        for name in earlier - {*contents, *inputs}:
            (folder / name).unlink(missing_ok=True)
    except BaseException:  # Ctrl-C too
        if new:
            shutil.rmtree(folder, ignore_errors=True)
        raise


def _written_earlier(folder: Path, files: Sequence[str]) -> set[str]:
    """Return those of the `files` that the folder's record accounts for, if it has one of ours."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        values = record["settings"] | record
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    if "files" in record:
        return set(files) & set(record["files"])
    if ("edges" in record) != ("edges.csv" in files):  # it is of the other command
        return {RECORD, "report.html"}
    return {name for name in files if values.get(OPTIONAL.get(Path(name).stem, "settings"))}
