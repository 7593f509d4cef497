"""Simulate or subsample a batch of seeds."""

from importlib import import_module
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.plan.batches import seeds_of
from losam.evaluation.store import write_samples


def run(inputs: list[Path], outputs: list[Path], batch: str, **dataset: Any) -> None:
    """Draw the samples of one batch of seeds."""
    seeds = seeds_of(batch)
    write_samples(outputs[0], seeds, [draw(seed, *inputs[:1], **dataset) for seed in seeds])


def draw(
    seed: int,
    download: Path | None = None,
    *,
    name: str,
    settings: dict[str, Any],
    recipe: dict[str, Any],
) -> Sample:
    """Each data set has its own random stream, except that a rounded one has its original's."""
    rng = np.random.default_rng([seed, crc32(name.partition("-digits")[0].encode())])
    rest = dict(settings)
    source = rest.pop("source")
    if "function" in recipe:
        return import_module("losam.evaluation.external").simulated(recipe["function"], rng, rest)
    digits = rest.pop("digits", None)
    if "tunnel" in recipe:
        return _source("light_tunnel").light_tunnel_sample(rng, download, recipe["tunnel"], **rest)
    if "pairs" in recipe:
        return _source("tuebingen").tuebingen_pair(rng, seed, **rest)
    if "tiers" in recipe and download:
        return _source("tiers").tier_sample(rng, seed, download.parent, **rest)
    if "trials" in recipe and download:
        return _source("trials").trial_sample(rng, seed, download.parent, **rest)
    if "syntren" in recipe:
        return _source("syntren").syntren_sample(rng, seed, download, **rest)
    if "table" in recipe:
        return _source("benchmark").own_sample(rng, **recipe, **rest)
    if "sachs" in recipe:
        return _source("sachs").sachs_subsample(rng, recipe["sachs"], **rest)
    if source == "families":
        sample = _source("mechanism_classes").simulate_mechanism_class(rng, **rest)
    elif source == "measured":
        sample = _source("measured").simulate_measured(rng, **rest)
    else:
        sample = _source("simulate").simulate(rng, source, **rest)
    return _source("rounding").rounded(sample, digits) if digits else sample


def _source(name: str) -> Any:
    return import_module(f"losam.evaluation.datasets.{name}")
