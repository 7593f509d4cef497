"""Simulate or subsample a batch of seeds."""

from importlib import import_module
from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np

from losam.evaluation.datasets.names import RAW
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
    standardised: bool = True,
) -> Sample:
    """Return one seed's sample.

    Each data set has its own random stream, but a rounded or unstandardised one shares that of its
    original, so that the two can be compared seed by seed.
    """
    original = (name if standardised else name.removesuffix(RAW)).partition("-digits")[0]
    rng = np.random.default_rng([seed, crc32(original.encode())])
    rest = dict(settings)
    digits = None if "function" in recipe else rest.pop("digits", None)
    sample = _from_source(rng, seed, download, rest.pop("source"), recipe, rest)
    if not standardised:
        sample = sample.unstandardised()
    return _source("rounding").rounded(sample, digits) if digits else sample


def _from_source(
    rng: np.random.Generator,
    seed: int,
    download: Path | None,
    source: str,
    recipe: dict[str, Any],
    rest: dict[str, Any],
) -> Sample:
    if "function" in recipe:
        return import_module("losam.evaluation.external").simulated(recipe["function"], rng, rest)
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
        return _source("mechanism_classes").simulate_mechanism_class(rng, **rest)
    if source == "measured":
        return _source("measured").simulate_measured(rng, **rest)
    return _source("simulate").simulate(rng, source, **rest)


def _source(name: str) -> Any:
    return import_module(f"losam.evaluation.datasets.{name}")
