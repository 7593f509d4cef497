"""Where the public files that some sources need are kept, and where each is fetched from."""

from collections.abc import Mapping
from typing import Any

from losam.evaluation.datasets.registry import DOWNLOADS, Source

FOLDER = "results/downloads"
FILES = {name: download for download in DOWNLOADS.values() for name in download.files}


def files_for(source: Source) -> list[str]:
    """Return the paths of the downloads that a source reads."""
    return [f"{FOLDER}/{name}" for name in source.download.files] if source.download else []


def origin_of(name: str, config: Mapping[str, Any]) -> dict[str, str]:
    """Return a file's checksum, and its URL or the copy that the config names."""
    download = FILES[name]
    location, md5 = download.files[name]
    if download.key in config:
        location = config[download.key] + name.removeprefix(download.path)
    return {"source": location, "md5": md5, "key": download.key}
