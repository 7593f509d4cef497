"""A table that the weights were fitted on is scored with weights that left it out."""

import numpy as np
import pytest

from losam.evaluation.datasets.sample import Sample
from losam.evaluation.datasets.syntren import FITTED_ON, NETWORKS
from losam.evaluation.datasets.tier_tables import TABLES
from losam.evaluation.held_out import held_out_settings
from losam.methods.refined.weights import WEIGHTS

SAMPLE = Sample(np.zeros((20, 2)), np.zeros((2, 2), int))
FITTED = [("tiers", k) for k, own in enumerate(TABLES.values()) if not own.get("in_tuebingen")]
FITTED += [("syntren", k) for k in range(FITTED_ON)]


def test_each_fitted_table_has_weights_of_its_own_for_the_same_terms():
    assert len(FITTED) == 44 + 5
    for source, seed in FITTED:
        weights = held_out_settings(SAMPLE, source, seed)["weights"]
        assert weights != WEIGHTS
        assert all(list(weights[part]) == list(terms) for part, terms in WEIGHTS.items())


@pytest.mark.parametrize("source", ["tiers", "syntren"])
def test_the_others_get_the_shipped_weights(source):
    seeds = range(len(TABLES) if source == "tiers" else NETWORKS)
    others = [seed for seed in seeds if (source, seed) not in FITTED]
    assert len(others) in (4, 5)
    assert all(held_out_settings(SAMPLE, source, seed)["weights"] is None for seed in others)
