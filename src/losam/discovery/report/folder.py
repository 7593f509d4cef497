"""The output folder: nothing in it is overwritten unasked, or left half-written."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from losam.base.messages import option

FILES = (
    *("edges.csv", "order.csv", "stability.csv", "confounded.csv", "graph.graphml", "graph.dot"),
    *("graph.dagitty", "graph.svg", "graph.png", "record.json", "report.html"),
)


def require_writable(folder: Path, overwrite: bool) -> None:
    """Called before the fit as well, so that a long run is not lost at its end."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise ValueError(f"cannot write to {folder}: {nearest} is not a writable folder")
    taken = [name for name in FILES if os.path.lexists(folder / name)]
    if taken and not overwrite:
        raise FileExistsError(
            f"{folder} already holds {', '.join(taken)}: choose another folder, or"
            f" {option('overwrite', True)}"
        )


def write_files(folder: Path, contents: Mapping[str, bytes]) -> None:
    """All are written aside first, then moved into place."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as aside:
        for name, content in contents.items():
            Path(aside, name).write_bytes(content)
        for name in FILES:
            if name in contents:
                Path(aside, name).replace(folder / name)
            else:  # it would describe an earlier run
                (folder / name).unlink(missing_ok=True)
