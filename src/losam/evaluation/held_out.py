"""Run a refined method on a table that its weights were fitted on, with those that left it out."""

import json
from typing import Any

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.tier_tables import LISTING, TABLES
from losam.structure.local_score.metadata import Metadata


def weights_without(name: str) -> dict[str, dict[str, float]] | None:
    """None for a table that no fit has seen."""
    stored = json.loads(LISTING.with_name("held_out.json").read_text("utf-8"))
    if name not in stored["without"]:
        return None
    values = iter(stored["without"][name])
    return {part: {term: next(values) for term in terms} for part, terms in stored["terms"].items()}


def held_out_settings(sample: Sample, source: str, seed: int) -> dict[str, Any]:
    """The method's `metadata`, which says which columns are categories, and its `weights`."""
    metadata = Metadata.none(*sample.X.shape)
    if sample.categorical is not None:
        metadata.categorical[:] = sample.categorical
    name = list(TABLES)[seed] if source == "tiers" else f"{source} {seed}"
    return {"metadata": metadata, "weights": weights_without(name)}
