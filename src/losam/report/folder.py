"""The output folder: nothing in it is overwritten unasked, or left half-written."""

import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from losam.base.messages import option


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


def write_files(folder: Path, contents: Mapping[str, bytes], files: Sequence[str]) -> None:
    """Write the contents aside, and then move them into place. Any other of the `files` goes."""
    new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as aside:
            for name, content in contents.items():
                Path(aside, name).write_bytes(content)
            for name in files:
                if name in contents:
                    Path(aside, name).replace(folder / name)
                else:  # it would describe an earlier run
                    (folder / name).unlink(missing_ok=True)
    except BaseException:  # Ctrl-C too
        if new:
            shutil.rmtree(folder, ignore_errors=True)
        raise
