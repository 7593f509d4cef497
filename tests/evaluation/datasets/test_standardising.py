"""`standardise: false` gives the same draws in their own units, from every source."""

import numpy as np
import pytest
from samples import ROOT

from losam.evaluation.datasets.sachs import load_sachs
from losam.evaluation.plan.config import load_config
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.stages.data import draw

EXAMPLES = ROOT / "docs/examples"
OWN = {
    "simulators": {"chain": {"function": f"{EXAMPLES}/my_simulator.py:chain", "settings": {}}},
    "datasets": {
        "table": {
            "table": f"{EXAMPLES}/greenhouse.csv",
            "truth": f"{EXAMPLES}/greenhouse-edges.csv",
        }
    },
}
OWN["simulators"]["chain"]["settings"] = {"d": 4, "n": 50, "steepness": 1}


def both_versions(grid):
    experiment = {"data": grid | {"standardise": [True, False]}, "methods": ["losam"]}
    plan = Plan(load_config({"format": 1, **OWN, "experiments": {"e": experiment}}, ROOT))
    return plan.datasets.values()


@pytest.mark.parametrize(
    "grid",
    [
        *({"source": source} for source in ("sachs", "tuebingen", "chain", "table")),
        *({"source": source, "n": 50} for source in ("scripts", "printed", "families")),
        *({"source": "measured", "kind": k} for k in ("mix", "unscaled", "gaussian-network")),
    ],
    ids=str,
)
def test_standardising_the_raw_version_gives_the_usual_one(grid):
    usual, raw = both_versions(grid)
    assert raw.name == f"{usual.name}-raw"
    expected, sample = draw(3, **usual.recipe), draw(3, **raw.recipe)
    assert not np.allclose(sample.X.std(axis=0), 1)
    np.testing.assert_array_equal(sample.truth, expected.truth)
    scaled = (sample.X - sample.X.mean(axis=0)) / sample.X.std(axis=0)
    np.testing.assert_allclose(scaled, expected.X, atol=1e-9)


def test_raw_sachs_holds_the_files_rows_in_its_column_order():
    _, raw = both_versions({"source": "sachs"})
    rows = set(map(tuple, load_sachs("pooled")[0]))
    assert set(map(tuple, draw(0, **raw.recipe).X)) <= rows
