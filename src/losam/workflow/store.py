"""The files between stages. Each is written whole or not at all, and has a format version."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from losam.data.sample import Sample
from losam.files import atomic

FORMAT = 1


def check_format(found: Any, path: Path) -> None:
    if found != FORMAT:
        raise ValueError(f"{path} has format {found}, but this version of losam reads {FORMAT}")


def write_json(path: Path, content: dict[str, Any], indent: int | None = None) -> None:
    with atomic(path) as temporary:
        temporary.write_text(json.dumps({"format": FORMAT, **content}, indent=indent) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    content = json.loads(path.read_text())
    check_format(content.get("format"), path)
    return content


def write_samples(path: Path, seeds: Sequence[int], samples: Sequence[Sample]) -> None:
    arrays: dict[str, Any] = {
        field: np.array([getattr(sample, field) for sample in samples])
        for field in ("X", "truth", "sortability", "draws")
    }
    with atomic(path) as temporary, temporary.open("wb") as file:
        np.savez(file, format=FORMAT, seeds=np.array(seeds), **arrays)


def read_samples(path: Path) -> dict[int, Sample]:
    with np.load(path) as stored:
        check_format(stored["format"], path)
        fields = [stored[field] for field in ("seeds", "X", "truth", "sortability", "draws")]
    return {int(seed): Sample(*rest) for seed, *rest in zip(*fields, strict=True)}
