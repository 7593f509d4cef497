"""A method's entry may sweep its parameters."""

import pytest
from checkout import Checkout
from samples import ROOT

from losam.evaluation.plan.config import ConfigError, load_config
from losam.evaluation.plan.experiments import Plan


def plan(methods, listed):
    figures = {"f": {"kind": "boxes", "methods": listed}}
    experiment = {"data": {}, "methods": listed, "figures": figures}
    config = {"format": 1, "methods": methods, "experiments": {"e": experiment}}
    return Plan(load_config(config, ROOT))


def test_each_combination_is_a_method_with_its_own_label():
    sweep = {"alpha": [0.01, 0.05], "marginal_test": ["kci", "hsic"]}
    swept = plan({"losam": {"sweep": sweep, "params": {"regressor": "compiled"}}}, ["losam", "cam"])
    *variants, last = swept.figures["f"]["methods"]
    assert (len(variants), last) == (4, "cam")
    assert variants[1] == "losam-alpha0.01-marginal_testhsic"
    assert swept.methods.built_in(variants[1]) == "losam"
    expected = {"regressor": "compiled", "alpha": 0.01, "marginal_test": "hsic"}
    assert swept.methods.entry(variants[1])["params"] == expected
    assert len({swept.methods.entry(variant)["label"] for variant in variants}) == 4


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"sweep": {"alpha": [0.1, 2.0]}}, "alpha must be between 0 and 1, not 2.0"),
        ({"sweep": {"alhpa": [0.1]}}, "did you mean 'alpha'"),
        ({"sweep": {"alpha": [0.1, 0.1]}}, "two methods would be named 'losam-alpha0.1'"),
        ({"sweep": {"alpha": [0.1]}, "params": {"alpha": 0.2}}, "in both"),
        ({"sweep": {"alpha": 0.1}}, "sweep.alpha"),
    ],
)
def test_a_faulty_sweep_is_refused(entry, message):
    with pytest.raises(ConfigError, match=message):
        plan({"losam": entry}, ["losam"])


def test_each_value_reaches_the_method_and_a_new_one_refits_no_other(tmp_path):
    checkout = Checkout(tmp_path)
    (tmp_path / "mine.py").write_text(
        "def f(X, seed, shift):\n    return [(k + round(shift)) % 3 for k in range(3)]\n"
    )
    entry = {"function": "mine.py:f", "sweep": {"shift": [0.1, 1.1]}}
    checkout.config = {"seeds": 1, "methods": {"mine": entry}}
    checkout.config["experiments"] = {"e": {"data": {"d": 3, "n": 40}, "methods": ["mine"]}}
    checkout.run("runs")
    orders = checkout.scores().set_index("method")["order"].to_dict()
    assert orders == {"mine-shift0.1": "0 1 2", "mine-shift1.1": "1 2 0"}
    entry["sweep"]["shift"].append(2)
    fitted = [path for path in checkout.planned("runs") if path.startswith("order")]
    assert [path.split("/")[2] for path in fitted] == ["mine-shift2"]
