"""Simulate or subsample a batch of seeds."""

from pathlib import Path
from pkgutil import resolve_name
from typing import Any
from zlib import crc32

import numpy as np

from losam.evaluation.datasets.rounding import rounded
from losam.evaluation.datasets.sample import Sample
from losam.evaluation.plan.batches import seeds_of
from losam.evaluation.store import write_samples


def run(inputs: list[Path], outputs: list[Path], batch: str, **recipe: Any) -> None:
    """Draw the samples of one batch of seeds. `inputs` are the source's downloads, if any."""
    seeds = seeds_of(batch)
    download = None
    if inputs:
        download = inputs[0] if len(inputs) == 1 else inputs[0].parent
    write_samples(outputs[0], seeds, [draw(seed, download, **recipe) for seed in seeds])


def draw(
    seed: int,
    download: Path | None = None,
    *,
    stream: str,
    function: str,
    arguments: dict[str, Any],
    numbered: bool = False,
    standardised: bool = True,
    digits: int | None = None,
) -> Sample:
    """Return one seed's sample of the data set that has this `Dataset.recipe`."""
    rng = np.random.default_rng([seed, crc32(stream.encode())])
    if numbered:
        arguments = arguments | {"number": seed}
    if download:
        arguments = arguments | {"path": download}
    sample = resolve_name(function)(rng, **arguments)
    if not standardised:
        sample = sample.unstandardised()
    return rounded(sample, digits) if digits else sample
