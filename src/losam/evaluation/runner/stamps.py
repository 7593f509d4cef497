"""A stamp beside a summary's files says which config made them, and how long they were.

So a CSV file that was cut at a line is noticed, and so is a figure of an earlier config.
"""

import json
from pathlib import Path

from losam.base.files import DamagedFileError, write_text

FOLDER = ".stamps"
EARLIER = "earlier"  # in a results folder: what other configs made


def write(outputs: list[Path], fingerprint: str) -> None:
    """Stamp a job's files, which differ only in their endings."""
    sizes = {path.name: path.stat().st_size for path in outputs}
    write_text(_stamp_of(outputs[0]), json.dumps({"fingerprint": fingerprint, "sizes": sizes}))


def require_whole(path: Path) -> None:
    """Raise if a file has a stamp, and is shorter than when it was written."""
    written = _read(_stamp_of(path)).get("sizes", {}).get(path.name, 0)
    if path.stat().st_size < written:
        raise DamagedFileError(path, f"it has {path.stat().st_size:,} of its {written:,} bytes")


def set_aside_outdated(folder: Path, current: dict[str, str]) -> None:
    """Move to `EARLIER` the files whose fingerprint is not the `current` one.

    runs.csv stays, since the record beside it says which config made it.
    """
    for stamp in (
        s for home in ("", "figures", "scores") for s in (folder / home / FOLDER).glob("*")
    ):
        home = stamp.parent.parent.relative_to(folder)
        content = _read(stamp)
        if stamp.name == "runs" or content.get("fingerprint") == current.get(
            str(home / stamp.name)
        ):
            continue
        for name in content.get("sizes", {}):
            _move(folder, home / name)
        stamp.unlink()
    for numbers in folder.glob("figures/*.csv"):  # of releases that wrote no stamps
        is_ours = any(numbers.with_suffix(ending).exists() for ending in (".pdf", ".tex"))
        if is_ours and f"figures/{numbers.stem}" not in current:
            for ending in (".csv", ".pdf", ".png", ".md", ".tex", ".html"):
                _move(folder, numbers.with_suffix(ending).relative_to(folder))


def _move(folder: Path, relative: Path) -> None:
    if (folder / relative).exists():
        (folder / EARLIER / relative).parent.mkdir(parents=True, exist_ok=True)
        (folder / relative).replace(folder / EARLIER / relative)


def _stamp_of(path: Path) -> Path:
    return path.parent / FOLDER / path.name.partition(".")[0]


def _read(stamp: Path) -> dict:
    try:
        return json.loads(stamp.read_text())
    except (OSError, ValueError):
        return {}
