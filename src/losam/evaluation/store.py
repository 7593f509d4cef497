"""The files between stages. Each is written whole or not at all, and has a format version."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from losam.base.files import DamagedFileError, atomic
from losam.evaluation.datasets.sample import Sample

FORMAT = 1
FIELDS = (
    "X",
    "truth",
    "sortability",
    "draws",
    "shifts",
    "categorical",
    "tiered",
    "weight",
    "by_lot",
)


def check_format(found: Any, path: Path) -> None:
    if found != FORMAT:
        raise ValueError(f"{path} has format {found}, but this version of losam reads {FORMAT}")


def write_json(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    """Write JSON with the format's version, whole or not at all."""
    with atomic(path) as temporary:
        temporary.write_text(json.dumps({"format": FORMAT, **content}, indent=indent) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    """The content of a file from `write_json`. Raise if its version is unknown."""
    try:
        content = json.loads(path.read_text())
    except ValueError as error:
        raise DamagedFileError(path, error) from None
    check_format(content.get("format"), path)
    return content


def write_samples(path: Path, seeds: Sequence[int], samples: Sequence[Sample]) -> None:
    """Write the samples of a batch to one versioned `.npz` file."""
    arrays: dict[str, Any] = {}
    for field in FIELDS:
        values = [getattr(sample, field) for sample in samples]
        if len(set(map(np.shape, values))) > 1:  # as the Tübingen pairs' lengths are
            arrays |= {f"{field}{k}": value for k, value in enumerate(values)}
        elif values[0] is not None:
            arrays[field] = np.array(values)
    with atomic(path) as temporary, temporary.open("wb") as file:
        np.savez(file, format=FORMAT, seeds=np.array(seeds), **arrays)


def read_samples(path: Path) -> dict[int, Sample]:
    """The samples in a file from `write_samples`, by seed."""
    try:
        with np.load(path) as stored:
            arrays = dict(stored)
    except (ValueError, EOFError, BadZipFile):
        raise DamagedFileError(path, "it is no whole .npz archive") from None
    check_format(arrays["format"], path)

    def sample(k: int) -> Sample:
        parts: dict[str, Any] = {
            f: arrays[f][k] if f in arrays else arrays.get(f"{f}{k}") for f in FIELDS
        }
        return Sample(**{field: value for field, value in parts.items() if value is not None})

    return {int(seed): sample(k) for k, seed in enumerate(arrays["seeds"])}
